"""The N best paths, from the tree of detours off the best one.

Read from its end, any path follows the best moves except at its detours. A path's children each take one more
detour, nearer the start than all of its own. So every path has one parent, which costs no more than it does, and a
heap yields them all in order.
"""

import heapq
import itertools
import math

from numpy.typing import ArrayLike

from koefude.dp.alignment import grid_of
from koefude.dp.checks import whole_number
from koefude.dp.grid import Alignment, Edge
from koefude.dp.patterns import Pattern


def best_paths(
    costs: ArrayLike,
    n: int,
    pattern: str | Pattern = "symmetric",
    window: int | None = None,
    free_end: bool = False,
    edges: ArrayLike | None = None,
) -> list[Alignment]:
    """The `n` paths of least distance, best first, or all that fit if there are fewer.

    The other arguments and the errors are those of `align_costs`, whose answer comes first.

    >>> [found.cost for found in best_paths([[1, 2], [4, 1]], 5, "plain")]
    [2.0, 4.0, 6.0]
    """
    n = whole_number(n, "n", 1)
    grid = grid_of(costs, pattern, window, edges, keep_arrivals=True)
    rows, columns = grid.costs.shape
    # Distance, order of discovery, cost, last column, the parent's edges, how many of them are kept, and the detour.
    waiting: list[tuple[float, int, float, int, list[Edge], int, Edge | None]] = []
    order = itertools.count()

    def offer(cost: float, end: int, parent: list[Edge], kept: int, detour: Edge | None) -> None:
        if cost < math.inf:
            heapq.heappush(waiting, (cost / grid.divisors.item(end), next(order), cost, end, parent, kept, detour))

    for end in range(0 if free_end else columns - 1, columns):
        offer(grid.costs.item(-1, end), end, [], 0, None)
    found: list[Alignment] = []
    while waiting and len(found) < n:
        distance, _, cost, end, parent, kept, detour = heapq.heappop(waiting)
        fixed = [*parent[:kept], detour] if detour else []
        route = [*fixed, *grid.trace(*(grid.source(detour) if detour else (rows - 1, end)))]
        found.append(Alignment(cost, distance, grid.path(route)))
        for place, (i, j, taken) in enumerate(route[len(fixed) :], len(fixed)):
            arrivals = grid.arrivals[i, j].tolist()
            for move, arrival in enumerate(arrivals):
                if move != taken:
                    offer(cost + (arrival - arrivals[taken]), end, route, place, (i, j, move))
    return found
