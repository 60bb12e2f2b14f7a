"""Aligns one pair of sequences, or the rows and columns of a matrix of costs."""

import math

import numpy as np
from numpy.typing import ArrayLike

from koefude.arrays import Doubles
from koefude.compiling import kernel
from koefude.dp.checks import costs_of, frames_of, match_channels, radius_of
from koefude.dp.grid import Alignment, Grid
from koefude.dp.metrics import Metric, metric_of, transformed
from koefude.dp.patterns import Pattern, table_of


def align(
    a: ArrayLike,
    b: ArrayLike,
    pattern: str | Pattern = "symmetric",
    window: int | None = None,
    metric: str | Metric = "euclidean",
    free_end: bool = False,
) -> Alignment:
    """Find the best path between the input `a` and the template `b`.

    Both are frames x channels, or flat for one channel. `window` keeps the path within |i - j| <= window frames.
    With `free_end` the path uses all of `a`, and ends at the frame of `b` that gives the least distance.
    The distance is infinite if no path fits. Raises ValueError on NaN or infinity, empty input, unequal channels,
    a bad window, unknown names and frames that the metric cannot take, such as powers that are not above 0.

    >>> align([1, 3, 3, 8, 1], [2, 0, 0, 8, 7, 2], pattern="plain").cost
    9.0
    """
    table, radius = table_of(pattern), radius_of(window)
    return Grid(_local(a, b, metric_of(metric), radius), table, radius).best(free_end)


def frame_distances(a: ArrayLike, b: ArrayLike, metric: str | Metric = "euclidean") -> Doubles:
    """The distance of each frame of `a` (rows) to each frame of `b` (columns). The errors are those of `align`.

    >>> frame_distances([1, 3], [2, 0, 8]).tolist()
    [[1.0, 1.0, 7.0], [1.0, 3.0, 5.0]]
    """
    return _local(a, b, metric_of(metric), radius_of(None))


def align_costs(
    costs: ArrayLike,
    pattern: str | Pattern = "symmetric",
    window: int | None = None,
    free_end: bool = False,
    edges: ArrayLike | None = None,
) -> Alignment:
    """Like `align`, over given costs of the cells, input frames x template frames.

    `edges[i, j, m]` is added when the pattern's m-th move ends on cell (i, j); a flat list serves for all cells.
    Costs may be negative, and infinity forbids a cell or an edge. Raises ValueError on NaN and on a wrong shape.

    >>> align_costs([[1, 2], [4, 1]], "plain").path.tolist()
    [[0, 0], [1, 1]]
    >>> align_costs([[1, 2], [4, 1]], "plain", edges=[5, 0, 0]).path.tolist()
    [[0, 0], [0, 1], [1, 1]]
    """
    return grid_of(costs, pattern, window, edges, keep_arrivals=False).best(free_end)


def grid_of(
    costs: ArrayLike, pattern: str | Pattern, window: int | None, edges: ArrayLike | None, keep_arrivals: bool
) -> Grid:
    table, radius, local = table_of(pattern), radius_of(window), costs_of(costs, "costs")
    if local.ndim != 2 or not local.size:
        raise ValueError(f"costs has the shape {local.shape}: give input frames x template frames, at least 1 x 1")
    if edges is not None:
        edges, shape = costs_of(edges, "edges"), (*local.shape, len(table.firsts) - 1 - table.openings)
        if edges.shape not in (shape, shape[2:]):
            raise ValueError(f"edges has the shape {edges.shape}: give a cost for each move, as {shape[2:]} or {shape}")
        edges = np.broadcast_to(edges, shape).copy()
    return Grid(_windowed(local, radius), table, radius, edges, keep_arrivals)


def _local(a: ArrayLike, b: ArrayLike, metric: Metric, radius: int) -> Doubles:
    spoken, template = frames_of(a, "the input"), frames_of(b, "the template")
    match_channels(spoken.shape[1], "the input", template.shape[1], "the template")
    spoken = transformed(spoken, metric, "the input", is_input=True)
    template = transformed(template, metric, "the template", is_input=False)
    if metric._product:
        products = spoken[:, :-1] @ template[:, :-1].T + spoken[:, -1:] + template[:, -1]
        return _windowed(np.maximum(products, 0), radius)  # rounding can take equal frames below 0
    local = np.full((len(spoken), len(template)), np.inf)
    _measure(spoken, template, metric._squared, metric._rooted, radius, local)
    return local


def _windowed(local: Doubles, radius: int) -> Doubles:
    if radius < max(local.shape):
        rows, columns = np.arange(len(local))[:, None], np.arange(local.shape[1])
        local[(columns > rows + radius) | (columns < rows - radius)] = np.inf
    return local


@kernel(fastmath={"reassoc", "contract"})
def _measure(spoken: Doubles, template: Doubles, squared: bool, rooted: bool, radius: int, local: Doubles) -> None:
    for i in range(len(spoken)):
        for j in range(max(0, i - radius), min(len(template), i + radius + 1)):
            total = 0.0
            for channel in range(spoken.shape[1]):
                difference = spoken[i, channel] - template[j, channel]
                total += difference * difference if squared else abs(difference)
            local[i, j] = math.sqrt(total) if rooted else total
