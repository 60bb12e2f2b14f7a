import math

import dtw
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from koefude import dp

seeded = settings(derandomize=True, deadline=None, max_examples=60)
windows = st.none() | st.integers(0, 8)
metrics = st.sampled_from(["euclidean", "sqeuclidean", "cityblock"])
ORACLES = {"plain": dtw.symmetric1} | {
    form + ours: getattr(dtw, form + theirs)
    for form in ("symmetric", "asymmetric")
    for ours, theirs in {"": "P0", "_p05": "P05", "_p1": "P1", "_p2": "P2"}.items()
}


@st.composite
def pairs(draw, longest=14):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    channels = draw(st.integers(1, 5))
    return [random.normal(size=(random.integers(2, longest + 1), channels)) for _ in range(2)]


def frame_distances(a, b, metric):
    differences = a[:, None] - b
    if metric == "cityblock":
        return np.abs(differences).sum(axis=2)
    return (differences**2).sum(axis=2) ** (0.5 if metric == "euclidean" else 1)


def oracle_costs(local, pattern, window=None):
    """dtw-python's last row. An extra row and column, which no cell reads, keep it from refusing a grid."""
    limits = {} if window is None else {"window_type": "sakoechiba", "window_args": {"window_size": window}}
    size = max(local.shape) + 1
    square = np.pad(local, [(0, size - length) for length in local.shape])
    costs = dtw.dtw(square, step_pattern=pattern, keep_internals=True, distance_only=True, **limits).costMatrix
    return np.nan_to_num(costs[len(local) - 1, : local.shape[1]], nan=np.inf)


@pytest.mark.parametrize("name", ORACLES)
@seeded
@given(pairs(), windows, metrics, st.booleans())
def test_equals_dtw_python(name, pair, window, metric, free_end):
    local = frame_distances(*pair, metric)
    costs = oracle_costs(local, ORACLES[name], window)
    rows, columns = local.shape
    if name.startswith("symmetric"):
        costs += local[0, 0]  # Sakoe weights the first cell 2, and dtw-python 1
        distances = costs / (rows + np.arange(1, columns + 1))
    else:
        distances = costs / (1 if name == "plain" else rows)
    end = distances.argmin() if free_end else -1
    found = dp.align(*pair, pattern=name, window=window, metric=metric, free_end=free_end)
    assert (found.cost, found.distance) == pytest.approx((costs[end], distances[end]))


@seeded
@given(pairs(), metrics)
def test_itakura_is_type_iiic_that_may_also_stay_at_once(pair, metric):
    local = frame_distances(*pair, metric)
    at_once = local[0, 0] + oracle_costs(local[1:], dtw.typeIIIc)[-1]
    expected = min(oracle_costs(local, dtw.typeIIIc)[-1], at_once)
    assert dp.align(*pair, pattern="itakura", metric=metric).cost == pytest.approx(expected)


@seeded
@given(pairs(longest=8), windows, st.booleans())
def test_itakura_is_the_best_path_that_obeys_the_rule(pair, window, free_end):
    local = frame_distances(*pair, "cityblock")
    rows, columns = local.shape

    def best(i, j, stayed):
        if j >= columns or (window is not None and abs(i - j) > window):
            return math.inf
        if i == rows - 1:
            return local[i, j] if free_end or j == columns - 1 else math.inf
        return local[i, j] + min(best(i + 1, j + advance, advance == 0) for advance in range(stayed, 3))

    found = dp.align(*pair, pattern="itakura", window=window, metric="cityblock", free_end=free_end)
    assert found.distance * rows == pytest.approx(best(0, 0, False))


@pytest.mark.parametrize("name", ["plain", "itakura", "symmetric", "symmetric_p05", "symmetric_p1", "symmetric_p2"])
@seeded
@given(pairs(), windows, st.booleans())
def test_the_path_adds_up_to_the_cost(name, pair, window, free_end):
    found = dp.align(*pair, pattern=name, window=window, free_end=free_end)
    if math.isinf(found.cost):
        assert found.path.shape == (0, 2)
        return
    i, j = found.path.T
    steps = np.diff(found.path, axis=0, prepend=-1)
    weights = steps.sum(axis=1) if name.startswith("symmetric") else 1
    assert (weights * frame_distances(*pair, "euclidean")[i, j]).sum() == pytest.approx(found.cost)
    assert (i[0], j[0], i[-1]) == (0, 0, len(pair[0]) - 1)
    assert free_end or j[-1] == len(pair[1]) - 1
    assert window is None or np.abs(i - j).max() <= window
    assert set(map(tuple, steps)) <= {(1, 1), (1, 0), (1, 2) if name == "itakura" else (0, 1)}


@seeded
@given(pairs())
def test_a_written_pattern_equals_the_same_in_dtw_python(pair):
    written = dp.Pattern([[(1, 0, 1)], [(1, 1, 1)], [(1, 2, 1)]], divide_by="input")
    expected = oracle_costs(frame_distances(*pair, "euclidean"), dtw.asymmetric)[-1] / len(pair[0])
    assert dp.align(*pair, pattern=written).distance == pytest.approx(expected)


def test_worked_examples():
    assert dp.align([1, 3, 3, 8, 1], [2, 0, 0, 8, 7, 2], pattern="plain", metric="cityblock").cost == 9
    found = dp.align([1, 2, 3], [2, 3, 4, 5, 6])
    assert (found.cost, found.distance) == (8, 1)


def test_itakura_keeps_a_path_that_the_greedy_recurrence_loses():
    # The best way into cell (2, 1) is a stay, so the greedy form may not stay again, and has to pay for the 50.
    found = dp.align([0, 6, 10, 10], [0, 10, 50, 50], pattern="itakura", free_end=True)
    assert (found.cost, found.path[:, 1].tolist()) == (6, [0, 0, 1, 1])


@pytest.mark.parametrize("name", ["symmetric_p1", "asymmetric_p1"])
@pytest.mark.parametrize("frames", [1, 2, 5])
def test_slope_limit_one_fits_no_more_than_2n_minus_1_frames(name, frames):
    short, longest, too_long = np.ones(frames), np.ones(2 * frames - 1), np.ones(2 * frames)
    assert dp.align(short, longest, name).cost == dp.align(longest, short, name).cost == 0
    assert dp.align(short, too_long, name).distance == dp.align(too_long, short, name).distance == math.inf
