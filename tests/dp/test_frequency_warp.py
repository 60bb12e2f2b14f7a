import itertools

import numpy as np
import pytest

from koefude.dp.frequency_warp import Warp

WARP = Warp(shift_penalty=0.1, step_penalty=0.2, window=1)


def pair(seed, frames, length, bands):
    random = np.random.default_rng(seed)
    return [random.normal(size=(count, bands, 2)).astype(np.float32) for count in (frames, length)]


def exhaustive(query, template, continuous):
    """Tries every sequence of a template frame and a whole frequency warp."""
    bands = np.arange(query.shape[1])
    warps = map(np.array, itertools.product(bands, repeat=len(bands)))
    warps = np.array([warp for warp in warps if set(np.diff(warp)) <= {0, 1, 2} and abs(warp - bands).max() <= 2])
    penalties = 0.1 * abs(warps - bands).sum(axis=1) + 0.2 * abs(np.diff(warps) - 1).sum(axis=1)
    jumps = np.where(continuous & (abs(warps[:, None] - warps).max(axis=2) > 1), np.inf, 0)
    middles = [int((frame + 0.5) * len(template) / len(query)) for frame in range(len(query))]
    best = np.inf
    for times in itertools.product(range(len(template)), repeat=len(query)):
        if set(np.diff(times)) <= {0, 1, 2} and abs(np.subtract(times, middles)).max() <= 1:
            totals = None  # an axis for each frame's warp
            for frame, time in zip(query, times, strict=True):
                costs = abs(frame - template[time][warps]).sum(axis=(1, 2)) + penalties
                totals = costs if totals is None else totals[..., None] + jumps + costs
            best = min(best, totals.min())
    return best / len(query)


@pytest.mark.parametrize("shape", [(1, 1, 1), (1, 2, 4), (3, 1, 3), (3, 3, 4), (3, 5, 4), (4, 3, 3), (2, 4, 5)])
@pytest.mark.parametrize("seed", range(3))
def test_an_unlimited_beam_equals_exhaustive_search(shape, seed):
    query, template = pair(seed, *shape)
    exact = exhaustive(query, template, True)
    for control in (True, False):
        assert WARP.continuous(query, template, 50_000, control) == pytest.approx(exact, rel=1e-5)
    assert WARP.independent(query, template) == pytest.approx(exhaustive(query, template, False), rel=1e-5)


@pytest.mark.parametrize("control", [True, False])
@pytest.mark.parametrize("lengths", [(12, 15), (2, 40), (40, 1)])
@pytest.mark.parametrize("beam", [1, 7, 1000])
def test_any_beam_finds_a_path_above_the_conventional_form(control, lengths, beam):
    query, template = pair(0, *lengths, 19)
    assert Warp().independent(query, template) < Warp().continuous(query, template, beam, control) < np.inf


@pytest.mark.parametrize("control", [True, False])
def test_ties_do_not_overfill_the_beam(control):
    flat = np.zeros((20, 19, 1))
    assert Warp().continuous(flat, flat, 50, control) == 0


def test_only_the_conventional_form_follows_a_peak_that_jumps():
    steady, jumping = np.zeros((2, 6, 9, 1))
    steady[:, 4], jumping[::2, 3], jumping[1::2, 5] = 1, 1, 1
    assert Warp().continuous(np.roll(steady, 1, axis=1), steady) == 0
    assert Warp().independent(jumping, steady) == 0 < Warp().continuous(jumping, steady)


@pytest.mark.parametrize("query", [np.zeros((0, 3, 1)), np.zeros((2, 4, 1)), np.zeros(3), np.full((2, 3, 1), np.nan)])
def test_bad_input_is_refused(query):
    with pytest.raises(ValueError, match="give"):
        Warp().continuous(query, np.zeros((2, 3, 1)))
