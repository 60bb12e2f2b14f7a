"""The recognisers: a method's ranker behind the noise gate, with a voice's words and commands beside it."""

import copy
import functools
import itertools
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np

from koefude.audio.sound import Sound, join_sounds
from koefude.labels import command_of
from koefude.recognition.candidates import Candidate, Ranking
from koefude.recognition.connected.splitting import split_syllables
from koefude.recognition.connected.takes import TakeLexicon, parts_of
from koefude.recognition.methods import Search
from koefude.recognition.noise import NoiseGate
from koefude.recognition.recognizer import JoinedWord, Ranker, Template
from koefude.recognition.similarity import rank
from koefude.recognition.spotting import STRETCH, Spotter, WordTakes
from koefude.recognition.whole_word import WholeWordRanker
from koefude.syllables import SYLLABLES

_UNCOMPARED_JOIN_DOUBT = 0.9  # where there are no syllables to show that the parts fit better apart
_JOINED_STRETCH = 1.4  # any longer, and it may be the word's spelling
_SILENCE_STRETCH = 1.4
_SILENCE_SLACK, _LENIENT_SLACK = 0.05, 0.2  # seconds


class _RankerHolder:
    """What both recognisers share: only their ranker depends on the latest sounds."""

    _ranker: Ranker

    def after(self, latest: Mapping[str, Sound]) -> Self:
        shifted = copy.copy(self)
        shifted._ranker = self._ranker.after(latest)
        return shifted


class StarterRecognizer(_RankerHolder):
    """The recogniser of someone who has no takes: the starter's ranker, behind the noise gate."""

    templates: Sequence[Template] = ()

    def __init__(self, ranker: Ranker) -> None:
        self._ranker, self._gate = ranker, NoiseGate([])

    def recognize(self, sound: Sound) -> Ranking:
        return self._ranker.recognize(sound) if self._gate.is_syllable(sound) else Ranking()

    def glimpse(self, sound: Sound) -> Ranking:
        return self.recognize(sound)

    def join(self, sounds: Sequence[Sound]) -> JoinedWord | None:
        return None

    def split(self, sound: Sound, whole: Ranking) -> list[tuple[Sound, Ranking]]:
        return []

    def read_connected(self, stretch: Sound, search: Search) -> list[tuple[Sound, Ranking]]:
        return []


class SyllablesAndWords(_RankerHolder):
    """The recogniser of a voice that has takes.

    `spotter` picks out the words. Of the rest, noises and talk are dropped, and syllables go on to `ranker`.
    """

    def __init__(self, ranker: Ranker, spotter: Spotter) -> None:
        self.templates = spotter.templates
        self._ranker, self._spotter, self._gate = ranker, spotter, NoiseGate(self.templates, spotter.knows_all)
        self._takes = TakeLexicon(self.templates)
        self._is_command = np.array([command_of(template.label) is not None for template in self.templates])

    def recognize(self, sound: Sound) -> Ranking:
        return self._as_word(sound) or self.glimpse(sound)

    def glimpse(self, sound: Sound) -> Ranking:
        is_syllable = not self._spotter.has_only_words and self._gate.is_syllable(sound)
        return (self._as_text(sound) if is_syllable else None) or Ranking()

    def join(self, sounds: Sequence[Sound]) -> JoinedWord | None:
        for first in range(len(sounds) - 1):
            parts = sounds[first:]
            seconds = parts[-1].end_seconds - parts[0].start_seconds
            slow_enough = [word for word in self._spotter.words if seconds <= self._longest_span(word)]
            if not slow_enough:
                continue
            gap = max(after.start_seconds - before.end_seconds for before, after in itertools.pairwise(parts))
            if labels := {word.label for word in slow_enough if gap <= self._longest_gap(word)}:
                whole = join_sounds(parts)
                if not (self._spotter.bank and self._spotter.bank.may_hold(whole)):
                    continue
                ranking = self._as_word(whole, 1.0 if self._spotter.has_rivals else _UNCOMPARED_JOIN_DOUBT)
                is_word = ranking and ranking.candidates[0].label in labels and self._fits_better(whole, parts)
                if ranking and is_word:
                    return JoinedWord(len(parts), whole, ranking)
        return None

    def split(self, sound: Sound, whole: Ranking) -> list[tuple[Sound, Ranking]]:
        if not whole.candidates and self._gate.is_noise(sound):  # A piece of a noise might pass the gate.
            return []
        return split_syllables(sound, whole, self._takes, self.recognize)

    def read_connected(self, stretch: Sound, search: Search) -> list[tuple[Sound, Ranking]]:
        """The search finds the words' bounds, and the method then ranks each word, unless it does both at once."""
        decided = self._ranker.find_words(stretch)
        found = self._takes.find_words(stretch, search) if decided is None else decided
        words = [(label, start, end) for label, start, end in found if start < end]
        parts = parts_of(stretch, [(start, end) for _, start, end in words])
        if self._gate.is_all_noise(parts):
            return []
        return [
            (part, self._rank_connected(part, label) if decided is None else Ranking((Candidate(label, 1.0, 0.0),)))
            for part, (label, _, _) in zip(parts, words, strict=True)
        ]

    @functools.cached_property
    def _whole_word(self) -> WholeWordRanker:
        return WholeWordRanker(self.templates)

    def _rank_connected(self, part: Sound, label: str) -> Ranking:
        if label in SYLLABLES or not self._spotter.has_syllables:  # Beside syllables, a method may know no words.
            ranking = self._ranker.recognize(part)
            if ranking.candidates:
                return ranking
        return self._whole_word.recognize(part)

    def _is_lenient(self, word: WordTakes) -> bool:
        """Where nothing can be spelt, a silence is less likely to part two things."""
        return self._spotter.has_only_words and word.is_text

    def _longest_span(self, word: WordTakes) -> float:
        return word.longest * (STRETCH if self._is_lenient(word) else _JOINED_STRETCH)

    def _longest_gap(self, word: WordTakes) -> float:
        return _SILENCE_STRETCH * word.silence + (_LENIENT_SLACK if self._is_lenient(word) else _SILENCE_SLACK)

    def _fits_better(self, whole: Sound, parts: Sequence[Sound]) -> bool:
        apart = [self._spotter.distances(part).min() for part in parts]
        lengths = [part.seconds for part in parts]
        return bool(self._spotter.distances(whole).min() < np.average(apart, weights=lengths))

    def _as_word(self, sound: Sound, command_doubt: float = 1.0) -> Ranking | None:
        if (match := self._spotter.nearest(sound)) is None:
            return None
        if self._is_lenient(match.word):
            return self._as_text(sound) if match.doubt <= 1 or not self._gate.is_noise(sound) else None
        return self._spotter.confirm(sound, match, command_doubt)

    def _as_text(self, sound: Sound) -> Ranking | None:
        """What the ranker makes of a sound that is no command."""
        ranking = self._ranker.recognize(sound)
        if ranking.candidates and command_of(ranking.candidates[0].label) is not None:  # `dp` ranks commands too
            ranking = rank(self.templates, np.where(self._is_command, np.inf, self._spotter.distances(sound)))
        return ranking if ranking.candidates else None
