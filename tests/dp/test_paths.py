import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from koefude import dp

seeded = settings(derandomize=True, deadline=None, max_examples=40)
WRITTEN = dp.Pattern(
    [[(1, 1, 1.0)], [(2, 1, 0.5)], [(0, 1, 0.0), (1, 2, 2.0)], [(0, 1, 1.0)]],
    "template",
    openings=[[(1, 1, 1.0)], [(1, 2, 2.0)]],
    edge_costs=[0, 1.5, 0.25, 3],
)


def every_path(costs, pattern, window, free_end, edges):
    """Sorted (distance, cost, cells), by trying every sequence of moves."""
    rows, columns = costs.shape
    found = []

    def take(move, number, cells, cost):
        i, j = cells[-1] if cells else (-1, -1)
        for down, across, weight in move:
            i, j = i + down, j + across
            if i >= rows or j >= columns or (window is not None and abs(i - j) > window) or costs[i, j] == np.inf:
                return
            cells, cost = (*cells, (i, j)), cost + weight * costs[i, j]
        if number is not None:
            cost += pattern.edge_costs[number] if pattern.edge_costs else 0
            cost += 0 if edges is None else edges[i, j, number]
        if i == rows - 1 and (free_end or j == columns - 1) and cost < np.inf:
            divisor = {"nothing": 1, "input": rows, "template": j + 1, "both": rows + j + 1}[pattern.divide_by]
            found.append((cost / divisor, cost, cells))
        for number, move in enumerate(pattern.moves):
            take(move, number, cells, cost)

    for opening in pattern.openings:
        take(opening, None, (), 0.0)
    return sorted(found)


@pytest.mark.parametrize("pattern", [*dp.PATTERNS.values(), WRITTEN], ids=[*dp.PATTERNS, "written"])
@seeded
@given(st.integers(0, 999), st.none() | st.integers(0, 3), st.booleans(), st.booleans(), st.booleans())
def test_best_paths_equal_brute_force(pattern, seed, window, free_end, with_edges, ties):
    random = np.random.default_rng(seed)

    def draw(*shape):
        values = random.integers(-1, 3, shape) if ties else random.normal(size=shape)
        return np.where(random.random(shape) < 0.03, np.inf, values)

    costs = draw(*random.integers(1, 7, 2))
    edges = draw(*costs.shape, len(pattern.moves)) if with_edges else None
    options = pattern, window, free_end, edges
    expected, found = every_path(costs, *options), dp.best_paths(costs, 10**6, *options)

    assert [path.distance for path in found] == pytest.approx([distance for distance, _, _ in expected])
    assert {tuple(map(tuple, path.path.tolist())): path.cost for path in found} == pytest.approx(
        {cells: cost for _, cost, cells in expected}
    )
    assert [path.cost for path in dp.best_paths(costs, 3, *options)] == [path.cost for path in found[:3]]
    best = dp.align_costs(costs, *options)
    assert (best.cost, best.path.tolist()) == ((found[0].cost, found[0].path.tolist()) if found else (np.inf, []))


@pytest.mark.parametrize("pattern", [*dp.PATTERNS, WRITTEN])
def test_aligning_frames_equals_aligning_their_distances(pattern):
    a, b = np.random.default_rng(0).normal(size=(2, 12, 3))
    costs = dp.frame_distances(a, b[:10])
    direct, given = dp.align(a, b[:10], pattern, 3), dp.align_costs(costs, pattern, 3)
    assert (direct.cost, direct.path.tolist()) == (given.cost, given.path.tolist())
    assert np.isfinite(costs).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"costs": [[np.nan]]}, "NaN"),
        ({"costs": [[-np.inf]]}, "-infinity"),
        ({"costs": [1, 2]}, "shape"),
        ({"costs": [[]]}, "shape"),
        ({"costs": [["a"]]}, "real numbers"),
        ({"edges": [1, 2]}, "each move"),
        ({"edges": [1, 2, np.nan]}, "edges holds NaN"),
        ({"n": 0}, "n is 0"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        dp.best_paths(**{"costs": [[1.0]], "n": 2} | arguments)


@pytest.mark.parametrize("edge_costs", [[1, 2], [-1], [np.inf], [np.nan], 1, "a"])
def test_bad_edge_costs(edge_costs):
    with pytest.raises(ValueError, match="edge_costs"):
        dp.Pattern([[(1, 1, 1)]], edge_costs=edge_costs)
