"""Words that the dictionary lacks, found along the graph's arcs just as its own are."""

import bisect
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from koefude.language.arcs import Arc
from koefude.language.grammar import NOUN

_OPEN_READINGS = 24  # kept at each point for each vocabulary
_LAST_CHARACTER = "\U0010ffff"


class Entry(NamedTuple):
    reading: str  # hiragana and ー, as spelled
    text: str
    cost: int  # in the dictionary's units, where a common noun has about 4000; it may be negative
    classes: tuple[int, int] = (NOUN, NOUN)


class Vocabulary(Protocol):
    def following(self, beginning: str) -> Collection[str]:
        """Each kana that comes next in some reading that begins so."""

    def entries(self, reading: str) -> Iterable[Entry]:
        """The words of exactly this reading."""


class WordList:
    """A vocabulary that is listed in full, and never changes."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = sorted(entries, key=lambda entry: entry.reading)
        self._readings = [entry.reading for entry in self._entries]
        self._first_kana = {reading[0] for reading in self._readings if reading}

    def following(self, beginning: str) -> Collection[str]:
        if not beginning:
            return self._first_kana
        readings, found = self._readings, set()
        index = bisect.bisect_right(readings, beginning)
        while index < len(readings) and readings[index].startswith(beginning):
            found.add(kana := readings[index][len(beginning)])
            index = bisect.bisect_right(readings, beginning + kana + _LAST_CHARACTER, index)
        return found

    def entries(self, reading: str) -> Iterable[Entry]:
        return self._entries[bisect.bisect_left(self._readings, reading) : bisect.bisect_right(self._readings, reading)]


@dataclass(frozen=True, slots=True)
class _Beginning:
    reading: str
    cost: int
    arcs: tuple[Arc, ...]
    following: Collection[str]


class Matcher:
    """Carries the beginnings of one vocabulary's readings from point to point."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._open: list[list[_Beginning]] = [[]]  # at each point

    def add_point(self, arcs: Sequence[Arc]) -> list[Arc]:
        """An arc for each of the vocabulary's words that ends at the new point."""
        vocabulary = self._vocabulary
        nothing = _Beginning("", 0, (), vocabulary.following(""))
        steps = [
            (before, arc)
            for arc in arcs
            if arc.looked_up
            for before in (nothing, *self._open[arc.source])
            if arc.reading in before.following
            and not (arc.after and before.arcs and arc.after != before.arcs[-1].vowel)
        ]
        steps.sort(key=lambda step: step[0].cost + step[1].cost)
        words: list[Arc] = []
        still_open = []
        for before, arc in steps[:_OPEN_READINGS]:
            reading, cost, chain = before.reading + arc.reading, before.cost + arc.cost, (*before.arcs, arc)
            words += [_arc_of(entry, chain, cost) for entry in vocabulary.entries(reading)]
            if following := vocabulary.following(reading):
                still_open.append(_Beginning(reading, cost, chain, following))
        self._open.append(still_open)
        return words

    def rewind(self, point: int) -> None:
        del self._open[point + 1 :]


def _arc_of(entry: Entry, chain: Sequence[Arc], cost: int) -> Arc:
    first, last = chain[0], chain[-1]
    said = tuple(choice for arc in chain for choice in arc.said)
    return Arc(
        first.source,
        entry.text,
        entry.reading,
        said,
        cost,
        entry.cost,
        entry.classes,
        after=first.after,
        vowel=last.vowel,
        known=True,
        ends_inside_sound=not last.said,
    )
