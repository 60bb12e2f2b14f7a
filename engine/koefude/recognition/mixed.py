"""A voice that has words and commands beside its syllables."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from koefude.audio.sound import Sound, join_sounds
from koefude.labels import command_of
from koefude.recognition.candidates import Ranking
from koefude.recognition.noise import NoiseGate
from koefude.recognition.recognizer import Recognizer, Template
from koefude.recognition.similarity import rank
from koefude.recognition.spotting.plain import PlainSpotter
from koefude.recognition.spotting.spotter import Spotter
from koefude.recognition.spotting.warped import WarpedSpotter
from koefude.recognition.spotting.words import STRETCH, Word
from koefude.recognition.warp import WarpRecognizer

_UNCOMPARED_JOIN_DOUBT = 0.85  # where there are no syllables to show that the parts fit better apart
_JOINED_STRETCH = 1.4  # any longer, and it may be the word's spelling
_SILENCE_STRETCH = 1.4
_SILENCE_SLACK, _LENIENT_SLACK = 0.05, 0.2  # seconds


@dataclass(frozen=True)
class Joined:
    """A word that was cut into several sounds."""

    parts: int
    sound: Sound
    ranking: Ranking


class SyllablesAndWords:
    """Noises are dropped, words are spotted, and what is strange is ignored. The rest goes on to `syllables`.

    `templates` are all of the voice's. With `starter`, `syllables` also knows syllables that have no template.
    If `syllables` warps, the takes may be another person's, so the words are spotted by warping too.
    """

    def __init__(self, syllables: Recognizer, templates: Sequence[Template], starter: bool) -> None:
        self.inner, self.templates = syllables, templates
        self.gate = NoiseGate(templates)
        self._spotter: Spotter = (
            WarpedSpotter(syllables, starter)
            if isinstance(syllables, WarpRecognizer)
            else PlainSpotter(templates, starter)
        )
        self._is_command = np.array([command_of(template.label) is not None for template in templates])

    def recognize(self, sound: Sound) -> Ranking:
        if self.gate.is_noise(sound):
            return Ranking()
        if self._spotter.has_only_words:
            return self._as_word(sound) or Ranking()
        return self._as_word(sound) or self._as_text(sound) or Ranking()

    def consonant(self, sound: Sound) -> str | None:
        return self.inner.consonant(sound)

    def join(self, sounds: Sequence[Sound]) -> Joined | None:
        """The longest word that the last two or more of these sounds make, if it fits better than they do apart."""
        for first in range(len(sounds) - 1):
            parts = sounds[first:]
            seconds = parts[-1].end_seconds - parts[0].start_seconds
            slow_enough = [word for word in self._spotter.words if seconds <= self._longest_span(word)]
            if not slow_enough:
                continue
            gap = max(after.start_seconds - before.end_seconds for before, after in itertools.pairwise(parts))
            if labels := {word.label for word in slow_enough if gap <= self._longest_gap(word)}:
                whole = join_sounds(parts)
                ranking = self._as_word(whole, 1.0 if self._spotter.has_rivals else _UNCOMPARED_JOIN_DOUBT)
                is_word = ranking and ranking.candidates[0].label in labels and self._fits_better(whole, parts)
                if ranking and is_word and not self.gate.is_noise(whole):
                    return Joined(len(parts), whole, ranking)
        return None

    def _is_lenient(self, word: Word) -> bool:
        """Where nothing can be spelt, a silence is less likely to part two things."""
        return self._spotter.has_only_words and word.is_text

    def _longest_span(self, word: Word) -> float:
        return word.longest * (STRETCH if self._is_lenient(word) else _JOINED_STRETCH)

    def _longest_gap(self, word: Word) -> float:
        return _SILENCE_STRETCH * word.silence + (_LENIENT_SLACK if self._is_lenient(word) else _SILENCE_SLACK)

    def _fits_better(self, whole: Sound, parts: Sequence[Sound]) -> bool:
        apart = [self._spotter.distances(part).min() for part in parts]
        lengths = [part.seconds for part in parts]
        return bool(self._spotter.distances(whole).min() < np.average(apart, weights=lengths))

    def _as_word(self, sound: Sound, command_doubt: float = 1.0) -> Ranking | None:
        if (match := self._spotter.nearest(sound)) is None:
            return None
        if self._is_lenient(match.word):
            return self._as_text(sound)
        return self._spotter.confirm(sound, match, command_doubt)

    def _stands_for_text(self, sound: Sound) -> bool:
        return self.gate.is_enrolled_noise(sound) and not self._is_command[self._spotter.distances(sound).argmin()]

    def _as_text(self, sound: Sound) -> Ranking | None:
        """What `syllables` makes of a sound that is no command."""
        if self._spotter.is_strange(sound):
            return None
        ranking = self.inner.recognize(sound)
        if ranking.candidates:
            needs_takes = command_of(ranking.candidates[0].label) is not None  # `dp` ranks commands too
        else:
            needs_takes = self._stands_for_text(sound)  # networks that are not yet adapted ignore a click
        if needs_takes:
            ranking = rank(self.templates, np.where(self._is_command, np.inf, self._spotter.distances(sound)))
        return ranking if ranking.candidates else None
