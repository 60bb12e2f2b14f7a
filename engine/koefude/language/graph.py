"""A graph of kana that grows point by point, with the dictionary's words found along it and joined by Viterbi."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from koefude.arrays import Ints
from koefude.language.arcs import Arc
from koefude.language.dictionary import Dictionary
from koefude.language.grammar import EDGE, KINDS_OF_PLACE, NOUN, PLACES, is_ending
from koefude.language.kernels import (
    ARC,
    NODE,
    NONE,
    POINT,
    PREFIX,
    UNREACHABLE,
    Records,
    connect_words,
    extend_prefixes,
    list_words,
)
from koefude.language.loanwords import Loanwords
from koefude.language.numbers import Numbers
from koefude.language.spoken import NO_VOWEL
from koefude.language.vocabulary import Matcher, Vocabulary
from koefude.language.weights import PLACE_ALONE_BONUS

_BUILT_IN: tuple[Vocabulary, ...] = (Numbers(), Loanwords())


@dataclass(frozen=True)
class PathWord:
    """One word of a path through the graph."""

    text: str
    reading: str
    said: tuple[str, ...]
    classes: tuple[int, int]
    ends_sound: bool
    in_dictionary: bool


@dataclass(frozen=True)
class Beam:
    """What is kept at each point."""

    width: int  # words that cost at most this much more than the best
    words: int
    prefixes: int


class _Table:
    """Rows in an array that doubles when it is full."""

    def __init__(self, dtype: np.dtype[np.void]) -> None:
        self._space = np.empty(256, dtype)
        self.size = 0

    @property
    def rows(self) -> Records:
        return self._space[: self.size]

    def extend(self, rows: Records | list[tuple[int, ...]]) -> None:
        end = self.size + len(rows)
        if end > len(self._space):
            old, self._space = self.rows, np.empty(2 * end, self._space.dtype)
            self._space[: self.size] = old
        self._space[self.size : end] = rows
        self.size = end


class Graph:
    """Nothing at a point depends on a later one, so adding a point costs the same however many there are."""

    def __init__(
        self, dictionary: Dictionary, beam: Beam, before: int, vocabularies: Sequence[Vocabulary] = ()
    ) -> None:
        """`before` is the right class of whatever precedes point 0."""
        self._dictionary = dictionary
        self._beam = beam
        self._matchers = [Matcher(vocabulary) for vocabulary in (*_BUILT_IN, *vocabularies)]
        self._arcs: list[Arc] = []
        self._points = _Table(POINT)
        self._arc_rows = _Table(ARC)
        self._prefixes = _Table(PREFIX)
        self._nodes = _Table(NODE)
        self._found = np.empty(1024, NODE)
        self.settled_nodes = 0  # no rewinding has reached below this; a reader that keeps nodes raises it
        self._nodes.extend([(NONE, NONE, NONE, before, before, NO_VOWEL, NO_VOWEL, 0, 0, NONE)])
        self._points.extend([(0, 0, 1)])

    @property
    def last_point(self) -> int:
        return self._points.size - 1

    @property
    def nodes(self) -> Records:
        """Node 0 stands for what precedes the graph."""
        return self._nodes.rows

    def add_point(self, arcs: Sequence[Arc]) -> int:
        """At least one of the arcs must follow any vowel, so that some path always arrives."""
        first_arc, first_prefix = len(self._arcs), self._prefixes.size
        arcs = [*arcs, *(word for matcher in self._matchers for word in matcher.add_point(arcs))]
        self._arcs += arcs
        self._arc_rows.extend([_row_of(arc) for arc in arcs])
        self._prefixes.extend(self._longer_prefixes(first_arc))
        self._nodes.extend(self._best_words(first_arc, first_prefix))
        self._points.extend([(len(self._arcs), self._prefixes.size, self._nodes.size)])
        return self.last_point

    def rewind(self, point: int) -> None:
        """Forget everything after the point."""
        self._points.size = point + 1
        self._arc_rows.size, self._prefixes.size, self._nodes.size = self._points.rows[point].item()
        del self._arcs[self._arc_rows.size :]
        for matcher in self._matchers:
            matcher.rewind(point)
        self.settled_nodes = min(self.settled_nodes, self._nodes.size)

    def arrivals(self, point: int, left: int, after: int = NO_VOWEL) -> tuple[Ints, Ints]:
        """The nodes that a word of that left class may follow at the point, best first, and the cost through each."""
        ends = self._points.rows["node_end"]
        first = int(ends[point - 1]) if point else 0
        nodes = self.nodes[first : ends[point]]
        costs = nodes["total"] + self._dictionary.connections[left, nodes["right"]]
        if left == EDGE and self.nodes[0]["right"] == EDGE:
            costs -= PLACE_ALONE_BONUS * _places_alone(nodes)
        order = np.argsort(costs, kind="stable")
        if after:
            order = order[nodes["vowel"][order] == after]
        return first + order, costs[order]

    def word(self, node: int) -> PathWord:
        _, token, trail, left, right, *_ = self.nodes[node].item()
        if token == NONE:
            arc = self._arcs[trail]
            ends_sound = bool(arc.said) and not arc.ends_inside_sound
            return PathWord(arc.text, arc.reading, arc.said, (left, right), ends_sound, in_dictionary=arc.known)
        arcs: list[Arc] = []
        while trail != NONE:
            *_, index, trail = self._prefixes.rows[trail].item()
            arcs.insert(0, self._arcs[index])
        reading = "".join(arc.reading for arc in arcs)
        said = tuple(choice for arc in arcs for choice in arc.said)
        spelling = self._dictionary.spelling(token)
        return PathWord(spelling, reading, said, (left, right), bool(arcs[-1].said), in_dictionary=True)

    def _fresh_start(self, left: int) -> int:
        """What to add to a first word's cost, so that it makes no compound with a noun that was written earlier."""
        if is_ending(left):
            return 0
        connections = self._dictionary.connections
        return int(connections[left, EDGE]) - int(connections[left, NOUN])

    def _longer_prefixes(self, first_arc: int) -> Records:
        out = np.empty((len(self._arcs) - first_arc) * (self._beam.prefixes + 1), PREFIX)
        count = extend_prefixes(
            self._dictionary.trie, self._points.rows, self._arc_rows.rows, first_arc, self._prefixes.rows, out
        )
        return out.take(np.argsort(out["cost"][:count], kind="stable")[: self._beam.prefixes])

    def _best_words(self, first_arc: int, first_prefix: int) -> Records:
        dictionary, beam = self._dictionary, self._beam
        lookup = (
            dictionary.trie,
            dictionary.tokens,
            dictionary.overflowed,
            dictionary.spellings,
            dictionary.script_costs,
        )
        arguments = (*lookup, self._arc_rows.rows, first_arc, self._prefixes.rows, first_prefix)
        while (count := list_words(*arguments, self._found)) > len(self._found):
            self._found = np.empty(2 * count, NODE)
        words = self._found[:count]
        if self.nodes[0]["right"] == NOUN:
            for index in np.flatnonzero(words["start"] == 0):
                words["cost"][index] += self._fresh_start(int(words["left"][index]))
        connect_words(dictionary.connections, self._points.rows, self.nodes, words, beam.width)
        totals = words["total"]
        kept = np.flatnonzero(totals < min(totals.min() + beam.width, UNREACHABLE))
        return words.take(kept[np.argsort(totals[kept], kind="stable")[: beam.words]])


def _places_alone(nodes: Records) -> NDArray[np.bool_]:
    """Which of the last point's nodes are a place's full name, with nothing before it."""
    left, right = nodes["left"], nodes["right"]
    is_place = (left >= PLACES.start) & (left < PLACES.stop)
    is_full_name = (right >= KINDS_OF_PLACE.start) & (right < KINDS_OF_PLACE.stop)
    return np.asarray(is_place & is_full_name & (nodes["start"] == 0))


def _row_of(arc: Arc) -> tuple[int, ...]:
    key = int.from_bytes(arc.reading.encode(), "little") if arc.looked_up else 0
    return (arc.source, key, arc.cost, arc.after, arc.vowel, *arc.classes, arc.word_cost)
