"""Aligns one pair of sequences in float64, keeping the whole grid so that the path can be traced."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from koefude.arrays import Doubles, Ints
from koefude.compiling import kernel
from koefude.dp.checks import frames_of, match_channels, radius_of
from koefude.dp.metrics import metric_of
from koefude.dp.patterns import Pattern, Table, table_of


@dataclass(frozen=True, eq=False)
class Alignment:
    """If no path fits, the cost and the distance are infinite and the path is empty."""

    cost: float  # the weighted sum of the frame distances along the path
    distance: float  # the cost, divided as the pattern says
    path: Ints  # cells x 2: a frame of the input and a frame of the template, from the start


def align(
    a: ArrayLike,
    b: ArrayLike,
    pattern: str | Pattern = "symmetric",
    window: int | None = None,
    metric: str = "euclidean",
    free_end: bool = False,
) -> Alignment:
    """Find the best path between the input `a` and the template `b`.

    Both are frames x channels, or flat for one channel. `window` keeps the path within |i - j| <= window frames.
    With `free_end` the path uses all of `a`, and ends at the frame of `b` that gives the least distance.
    The distance is infinite if no path fits. Raises ValueError on NaN or infinity, empty input, unequal channels,
    a bad window and unknown names.

    >>> align([1, 3, 3, 8, 1], [2, 0, 0, 8, 7, 2], pattern="plain").cost
    9.0
    """
    table, radius, (squared, rooted) = table_of(pattern), radius_of(window), metric_of(metric)
    spoken, template = frames_of(a, "the input"), frames_of(b, "the template")
    match_channels(spoken.shape[1], "the input", template.shape[1], "the template")
    rows, columns = len(spoken), len(template)

    local = np.full((rows, columns), np.inf)
    _measure(spoken, template, squared, rooted, radius, local)
    costs, taken = np.full((rows, columns), np.inf), np.empty((rows, columns), np.int32)
    _accumulate(local, table.firsts, table.back, table.weights, table.openings, radius, costs, taken)

    constant, per_row, per_column = table.divisor
    distances = costs[-1] / (constant + per_row * rows + per_column * np.arange(1, columns + 1))
    end = int(distances.argmin()) if free_end else columns - 1
    if math.isinf(distances[end]):
        return Alignment(math.inf, math.inf, np.empty((0, 2), np.int64))
    return Alignment(float(costs[-1, end]), float(distances[end]), _trace(taken, table, rows - 1, end))


def _trace(taken: np.typing.NDArray[np.int32], table: Table, i: int, j: int) -> Ints:
    firsts, back = table.firsts.tolist(), table.back.tolist()
    cells: list[tuple[int, int]] = []
    while i >= 0:
        move = taken.item(i, j)
        source, *landings = [(i - down, j - across) for down, across in back[firsts[move] : firsts[move + 1]]]
        cells += reversed(landings)
        i, j = source
    return np.array(cells[::-1], np.int64)


@kernel(fastmath={"reassoc", "contract"})
def _measure(spoken: Doubles, template: Doubles, squared: bool, rooted: bool, radius: int, local: Doubles) -> None:
    for i in range(len(spoken)):
        for j in range(max(0, i - radius), min(len(template), i + radius + 1)):
            total = 0.0
            for channel in range(spoken.shape[1]):
                difference = spoken[i, channel] - template[j, channel]
                total += difference * difference if squared else abs(difference)
            local[i, j] = math.sqrt(total) if rooted else total


@kernel()
def _accumulate(
    local: Doubles,
    firsts: Ints,
    back: Ints,
    weights: Doubles,
    openings: int,
    radius: int,
    costs: Doubles,
    taken: np.typing.NDArray[np.int32],
) -> None:
    rows, columns = local.shape
    for i in range(rows):
        for j in range(max(0, i - radius), min(columns, i + radius + 1)):
            best, best_move = math.inf, 0
            for move in range(len(firsts) - 1):
                row, column = i - back[firsts[move], 0], j - back[firsts[move], 1]
                if move < openings and row == -1 and column == -1:
                    cost = 0.0
                elif move >= openings and row >= 0 and column >= 0:
                    cost = costs[row, column]
                else:
                    continue
                for cell in range(firsts[move] + 1, firsts[move + 1]):
                    cost += weights[cell] * local[i - back[cell, 0], j - back[cell, 1]]
                if cost < best:  # false too for the NaN of a weightless cell outside the window
                    best, best_move = cost, move
            costs[i, j], taken[i, j] = best, best_move
