"""A composition's sounds and all the sentences that they may be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from koefude.errors import KoefudeError
from koefude.language.arcs import Arc
from koefude.language.conversion import Choice, Conversion, Phrase
from koefude.language.dictionary import Dictionary
from koefude.language.grammar import EDGE
from koefude.language.graph import Beam, Graph
from koefude.language.kana import to_katakana
from koefude.language.paths import BestSentence, distinct_paths
from koefude.language.phrases import conversion_of, phrase_of
from koefude.language.sounds import add_sound
from koefude.language.spoken import vowel_of
from koefude.language.vocabulary import Vocabulary

_SENTENCE_BEAM = Beam(width=12_000, words=160, prefixes=400)
_PHRASE_BEAM = Beam(width=20_000, words=1000, prefixes=400)  # wide enough for the rarest spelling of a name
_PATHS_FOR_A_PHRASE = 400
_SPLIT_ALTERNATIVES = 5  # spellings that are really several phrases are mostly nonsense, beyond the first few


class Lattice:
    """Made by `Converter.lattice`. For one thread at a time."""

    def __init__(self, dictionary: Dictionary, spoken: bool, vocabularies: Sequence[Vocabulary] = ()) -> None:
        self._dictionary = dictionary
        self._spoken = spoken
        self._vocabularies = vocabularies
        self._graph = Graph(dictionary, _SENTENCE_BEAM, EDGE, vocabularies)
        self._best = BestSentence(self._graph)
        self._sounds: list[tuple[Choice, ...]] = []
        self._points = [0]  # the graph's last point after each count of sounds
        self._pins: dict[int, Phrase] = {}  # by their starts

    def __len__(self) -> int:
        return len(self._sounds)

    def append(self, choices: Sequence[Choice]) -> None:
        """Add one sound."""
        if not choices or any(math.isnan(choice.cost) for choice in choices):
            raise KoefudeError("A sound needs at least one choice, and every cost must be a number.")
        self._sounds.append(tuple(choices))
        self._catch_up()

    def truncate(self, sounds: int) -> None:
        """Keep only that many sounds. A chosen phrase that loses any of its sounds is free again."""
        if sounds < 0:
            raise KoefudeError(f"A composition can't keep {sounds} sounds; give 0 or more.")
        self._release(sounds, len(self))
        del self._sounds[sounds:]
        self._catch_up()

    def best(self) -> Conversion:
        return self._best.read(self._breaks())

    def sentences(self) -> Iterator[Conversion]:
        """Every differently written sentence within the beam, best first. Valid until the lattice next changes."""
        breaks = self._breaks()
        return (conversion_of(words, breaks) for words in distinct_paths(self._graph, EDGE))

    def alternatives(self, phrase: Phrase) -> list[Phrase]:
        """The phrase itself, then other ways to write its sounds, the likeliest between its neighbours first.

        Hiragana and katakana are always among them.
        """
        self._check(phrase)
        neighbours = self.best().phrases
        before = next((other.classes[1] for other in neighbours if other.end == phrase.start), EDGE)
        following = next((other.classes[0] for other in neighbours if other.start == phrase.end), EDGE)
        graph = Graph(self._dictionary, _PHRASE_BEAM, before, self._vocabularies)
        for choices in self._sounds[phrase.start : phrase.end]:
            add_sound(graph, choices, self._spoken)
        found = {phrase.text: phrase}
        for rank, words in enumerate(islice(distinct_paths(graph, following), _PATHS_FOR_A_PHRASE)):
            if rank < _SPLIT_ALTERNATIVES or len(conversion_of(words).phrases) == 1:
                other = phrase_of(words, phrase.start)
                found.setdefault(other.text, other)
        for text in (phrase.reading, to_katakana(phrase.reading)):
            found.setdefault(text, replace(phrase, text=text))
        return list(found.values())

    def choose(self, phrase: Phrase) -> None:
        """Write the phrase's sounds as its text, which may be any, and convert the rest around it."""
        self._check(phrase)
        span = self._sounds[phrase.start : phrase.end]
        offered = [{choice.text for choice in choices} for choices in span]
        if len(phrase.said) != len(span) or any(said not in offered[n] for n, said in enumerate(phrase.said)):
            phrase = replace(phrase, said=self.best().said[phrase.start : phrase.end])
        self._release(phrase.start, phrase.end)
        self._pins[phrase.start] = phrase
        self._catch_up()

    def _check(self, phrase: Phrase) -> None:
        if not 0 <= phrase.start < phrase.end <= len(self):
            raise KoefudeError(f"The phrase {phrase.text!r} is no longer in the composition; convert it again.")

    def _breaks(self) -> set[int]:
        return {edge for pin in self._pins.values() for edge in (pin.start, pin.end)}

    def _release(self, start: int, end: int) -> None:
        """Drop the pins on those sounds, and rewind the graph to before them all."""
        touched = [pin.start for pin in self._pins.values() if pin.start < end and pin.end > start]
        for first in touched:
            del self._pins[first]
        del self._points[min([start, *touched]) + 1 :]
        self._graph.rewind(self._points[-1])

    def _catch_up(self) -> None:
        """Extend the graph over the sounds that it lacks."""
        while (done := len(self._points) - 1) < len(self):
            if pin := self._pins.get(done):
                vowel = vowel_of(pin.said[-1][-1:])
                arc = Arc(self._points[-1], pin.text, pin.reading, pin.said, classes=pin.classes, vowel=vowel)
                self._points += [self._graph.add_point([arc])] * len(pin.said)
            else:
                self._points.append(add_sound(self._graph, self._sounds[done], self._spoken))
