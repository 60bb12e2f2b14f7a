import itertools

import numpy as np
import pytest

from koefude.ink.chain import AXES, STEPS, fit_chain


def match_of(gains, directions, homes, stiffness, start, counts):
    """Walks one chain, step by step. Returns its match and its joints."""
    place, joints, match = np.array(start), [start], 0.0
    for direction, count in zip(directions, counts, strict=True):
        for _ in range(count):
            before, place = place, place + STEPS[direction]
            if not (0 <= place[0] < gains.shape[2] and 0 <= place[1] < gains.shape[1]):
                return -np.inf, []
            ends = [gains[direction % AXES, y, x] for x, y in (before, place)]
            match += np.hypot(*STEPS[direction]) * sum(ends) / 2
        joints.append(tuple(place))
    return match - stiffness * ((np.array(joints) - homes) ** 2).sum(), joints


@pytest.mark.parametrize("first", range(len(STEPS)))
def test_the_fit_is_the_best_of_all_chains(first):
    random = np.random.default_rng(first)
    problem = (
        random.normal(0.5, 1, (AXES, 3, 4)),
        np.array([first, *random.integers(len(STEPS), size=2)]),
        random.uniform(0, 3, (4, 2)),
        0.2 * (first % 3),
    )
    starts, lengths = itertools.product(range(4), range(3)), itertools.product(range(4), repeat=3)
    best, joints = max(match_of(*problem, *chain) for chain in itertools.product(starts, lengths))
    match, fitted = fit_chain(*problem)
    assert match == pytest.approx(best)
    assert list(map(tuple, fitted)) == joints


def test_a_chain_without_a_home_for_each_joint_is_refused():
    with pytest.raises(ValueError, match="home"):
        fit_chain(np.zeros((AXES, 3, 3)), np.array([0, 1]), np.zeros((2, 2)), 0.1)
