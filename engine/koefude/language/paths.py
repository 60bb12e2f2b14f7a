"""Reads sentences out of a graph."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from koefude.arrays import Ints
from koefude.language.graph import Graph, Word


def best_path(graph: Graph, following: int) -> list[Word]:
    """The cheapest words from the first point to the last, before a word whose left class is `following`."""
    node = int(graph.arrivals(graph.last_point, following)[0][0])
    previous = graph.nodes["previous"]
    words = []
    while node:
        words.append(graph.word(node))
        node = int(previous[node])
    return words[::-1]


@dataclass(frozen=True)
class _Ending:
    """The last words of a sentence, and the nodes that may come before them."""

    words: tuple[Word, ...]
    text: str
    nodes: Ints
    costs: Ints  # of the best whole sentence through each node


def distinct_paths(graph: Graph, following: int) -> Iterator[tuple[Word, ...]]:
    """Every differently written path, cheapest first.

    This is A* from the end. Its estimates are Viterbi's totals, which are exact, so it never strays.
    """
    queue: list[tuple[int, int, int, _Ending]] = []
    newest_first = itertools.count(0, -1)  # among equals, finish one path before beginning another
    words: dict[int, Word] = {}
    seen: set[tuple[int, int, int, str]] = set()
    written: set[str] = set()

    def offer(ending: _Ending, rank: int) -> None:
        if rank < len(ending.nodes):
            heapq.heappush(queue, (int(ending.costs[rank]), next(newest_first), rank, ending))

    offer(_Ending((), "", *graph.arrivals(graph.last_point, following)), 0)
    while queue:
        cost, _, rank, ending = heapq.heappop(queue)
        offer(ending, rank + 1)
        node = int(ending.nodes[rank])
        if node == 0:
            if ending.text not in written:
                written.add(ending.text)
                yield ending.words
            continue
        if node not in words:
            words[node] = graph.word(node)
        text = words[node].text + ending.text
        start, left, after = (int(graph.nodes[node][name]) for name in ("start", "left", "after"))
        # One spelling has many analyses. Those that meet here share all that may precede them, and the first is best.
        if (start, left, after, text) not in seen:
            seen.add((start, left, after, text))
            nodes, costs = graph.arrivals(start, left, after)
            offer(_Ending((words[node], *ending.words), text, nodes, costs - costs[0] + cost), 0)
