"""A graph of kana that grows point by point, with the words along it joined by Viterbi."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from koefude.arrays import Ints
from koefude.compiling import kernel
from koefude.language.search.protocols import LanguageCosts, Rescorer, WordFinder
from koefude.language.search.records import (
    NO_HISTORY,
    NODE,
    NONE,
    Arc,
    Following,
    PathWord,
    Preceding,
    Records,
    RecordTable,
)
from koefude.language.spoken import NO_VOWEL

_UNREACHABLE = 1 << 60
_PATHS_TRIED = 16  # before each word, when its cost depends on their histories
_LONGEST_EXPECTED = 9  # kana; a longer word is mostly a number, which costs a model little
_POINT = np.dtype([("node_end", np.int64)])  # a point owns the nodes from the previous point's end up to its own


@dataclass(frozen=True)
class Beam:
    """What is kept at each point."""

    width: int  # words that cost at most this much more than the best
    words: int


_RESCORED = Beam(width=6000, words=12)


class Graph:
    """The likely words that end at each point, each with the best path to it.

    Nothing at a point depends on a later one, so adding a point costs the same however many there are.
    """

    def __init__(
        self,
        finder: WordFinder,
        costs: LanguageCosts,
        beam: Beam,
        preceding: Preceding,
        rescorer: Rescorer | None = None,
    ) -> None:
        self._finder = finder
        self._rescorer = rescorer
        self._costs = costs
        self._beam = beam
        self.per_nat = costs.per_nat
        self._before = before = preceding.word_class
        self._has_histories = preceding.history != NO_HISTORY
        self._points = RecordTable(_POINT)
        self._nodes = RecordTable(NODE)
        self._predecessors: dict[int, tuple[Ints, Ints]] = {}  # by node; repairs ask for them again at each sound
        self.settled_nodes = 0  # no rewinding has reached below this; a reader that keeps nodes raises it
        self._nodes.extend([(NONE, NONE, NONE, before, before, NO_VOWEL, NO_VOWEL, 0, 0, 0, NONE, preceding.history)])
        self._points.extend([(1,)])

    @property
    def last_point(self) -> int:
        return self._points.size - 1

    @property
    def nodes(self) -> Records:
        """Node 0 stands for what precedes the graph."""
        return self._nodes.rows

    def add_point(self, arcs: Sequence[Arc]) -> int:
        """At least one of the arcs must follow any vowel, so that some path always arrives."""
        words = self._finder.add_point(arcs)
        words["cost"] += self._costs.word_costs(words, self._before) + self._expected_costs(words)
        _connect_words(self._costs.connections, self._points.rows, self.nodes, words, self._beam.width)
        words = self._within_beam(words)
        if self._has_histories:
            words["cost"] -= self._expected_costs(words)
            words = self._within_beam(self._split_by_history(words))
        if self._rescorer:
            words = self._rescored(words, self._rescorer)
        self._nodes.extend(words)
        self._points.extend([(self._nodes.size,)])
        return self.last_point

    def rewind(self, point: int) -> None:
        """Forget everything after the point."""
        self._points.size = point + 1
        self._nodes.size = int(self._points.rows["node_end"][point])
        self._finder.rewind(point)
        if self._rescorer:
            self._rescorer.rewind(self._nodes.size)
        self.settled_nodes = min(self.settled_nodes, self._nodes.size)
        self._predecessors = {node: found for node, found in self._predecessors.items() if node < self._nodes.size}

    def word(self, node: int) -> PathWord:
        _, token, trail, left, right, *_ = self.nodes[node].item()
        return self._finder.word(token, trail, (left, right))

    def endings(self, following: Following) -> tuple[Ints, Ints]:
        """The last point's nodes, best first, and the cost of the whole path through each."""
        ends = self._points.rows["node_end"]
        first = int(ends[-2]) if self.last_point else 0
        nodes = self.nodes[first:]
        costs = nodes["total"] + self._costs.ending_costs(nodes, self._before, following)
        order = np.argsort(costs, kind="stable")
        return first + order, costs[order]

    def predecessors(self, node: int) -> tuple[Ints, Ints]:
        """The nodes that may come just before this one, best first, and the cost of the best path through each."""
        if node not in self._predecessors:
            word = self.nodes[node : node + 1]
            _, nodes, totals, histories = self._arrivals(word)
            order = np.argsort(totals, kind="stable")
            order = order[histories[order] == word["history"]]
            self._predecessors[node] = nodes[order], totals[order]
        return self._predecessors[node]

    def predecessors_key(self, node: int) -> object:
        """Equal for nodes whose `predecessors` are the same, but for a constant cost."""
        start, _, _, left, _, after, *_, history = self.nodes[node].item()
        text = self._finder.written(self.nodes[node : node + 1])[0] if self._has_histories else None
        return start, left, after, history, text

    def _expected_costs(self, words: Records) -> Ints:
        """In place of what `after` will add. Without it, a long word would push all short ones out of the beam."""
        return np.asarray(self._costs.per_kana * np.minimum(self._points.size - words["start"], _LONGEST_EXPECTED))

    def _arrivals(self, words: Records) -> tuple[Ints, Ints, Ints, Ints]:
        """The ways to reach the words: each one's word, the node before, the total, and the history that follows."""
        margin, most = (
            (self._beam.width // 2, _PATHS_TRIED) if self._has_histories else (_UNREACHABLE, self._beam.words)
        )
        owners, nodes, totals = _list_arrivals(
            self._costs.connections, self._points.rows, self.nodes, words, margin, most
        )
        histories = self.nodes["history"][nodes]
        if self._has_histories:
            further, histories = self._costs.after(histories, owners, self._finder.written(words))
            totals += further
        return owners, nodes, totals, histories

    def _split_by_history(self, words: Records) -> Records:
        """A node for each word and each history in which it can end, with the best path that gives that history."""
        owners, nodes, totals, histories = self._arrivals(words)
        best = _best_of_each_history(owners, totals, histories)
        paths = words.take(owners[best])
        paths["previous"], paths["total"], paths["history"] = nodes[best], totals[best], histories[best]
        return paths

    def _rescored(self, words: Records, rescorer: Rescorer) -> Records:
        """The leaders' totals are corrected, until all who then lead have been. Others owe theirs until they lead."""
        words["correction"] = self.nodes["correction"][words["previous"]]
        is_corrected, totals = np.zeros(len(words), bool), words["total"]
        while True:
            order = np.argsort(totals, kind="stable")
            leaders = order[: _RESCORED.words]
            due = leaders[~is_corrected[leaders] & (totals[leaders] < totals[order[0]] + _RESCORED.width)]
            if not len(due):
                return words.take(order)
            corrections = rescorer.corrections(self.nodes, words.take(due))
            totals[due] += corrections - words["correction"][due]
            words["correction"][due], is_corrected[due] = corrections, True

    def _within_beam(self, words: Records) -> Records:
        """The cheapest, in order."""
        totals = words["total"]
        kept = np.flatnonzero(totals < min(totals.min() + self._beam.width, _UNREACHABLE))
        return words.take(kept[np.argsort(totals[kept], kind="stable")[: self._beam.words]])


@kernel()
def _connect_words(connections: NDArray[np.int16], points: Records, nodes: Records, words: Records, beam: int) -> None:
    """Viterbi's step: give each word its best predecessor, or _UNREACHABLE if it is sure to fall outside the beam."""
    limit = _UNREACHABLE
    for index in range(len(words)):
        word = words[index]
        start = word["start"]
        best, previous = limit - word["cost"], NONE
        for row in range(points[start - 1]["node_end"] if start else 0, points[start]["node_end"]):
            node = nodes[row]
            if node["total"] >= best:  # a point's nodes are sorted, and no connection is negative
                break
            if word["after"] and word["after"] != node["vowel"]:
                continue
            total = node["total"] + connections[word["left"], node["right"]]
            if total < best:
                best, previous = total, row
        word["previous"], word["history"] = previous, NO_HISTORY
        word["total"] = _UNREACHABLE if previous == NONE else best + word["cost"]
        limit = min(limit, word["total"] + beam)


@kernel()
def _list_arrivals(
    connections: NDArray[np.int16], points: Records, nodes: Records, words: Records, margin: int, most: int
) -> tuple[Ints, Ints, Ints]:
    """For each word, up to `most` nodes before it that are within `margin` of its best, as far as classes tell."""
    owners, previous, totals = np.empty((3, len(words) * most), np.int64)
    count = 0
    for index in range(len(words)):
        word, first, limit = words[index], count, _UNREACHABLE
        start = word["start"]
        for row in range(points[start - 1]["node_end"] if start else 0, points[start]["node_end"]):
            node = nodes[row]
            if node["total"] + word["cost"] > limit:
                break
            total = node["total"] + connections[word["left"], node["right"]] + word["cost"]
            if total > limit or (word["after"] and word["after"] != node["vowel"]):
                continue
            at = min(count, first + most - 1)  # they are kept in order, and the dearest gives way
            count = at + 1
            while at > first and totals[at - 1] > total:
                previous[at], totals[at], at = previous[at - 1], totals[at - 1], at - 1
            previous[at], totals[at] = row, total
            limit = min(totals[first] + margin, totals[count - 1] - 1 if count == first + most else _UNREACHABLE)
        while count > first and totals[count - 1] > totals[first] + margin:
            count -= 1
        owners[first:count] = index
    return owners[:count], previous[:count], totals[:count]


@kernel()
def _best_of_each_history(owners: Ints, totals: Ints, histories: Ints) -> Ints:
    """The cheapest arrival for each word and history. Among equals it is the first."""
    best, count, first = np.empty(len(owners), np.int64), 0, 0
    for arrival in range(len(owners)):
        if arrival and owners[arrival] != owners[arrival - 1]:
            first = count
        at = first
        while at < count and histories[best[at]] != histories[arrival]:
            at += 1
        if at == count or totals[arrival] < totals[best[at]]:
            best[at], count = arrival, max(count, at + 1)
    return best[:count]
