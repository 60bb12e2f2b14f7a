"""A voice that has words and commands beside its syllables."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from koefude.audio.sound import Sound, join_sounds
from koefude.labels import command_of
from koefude.recognition.candidates import Ranking
from koefude.recognition.recognizer import Recognizer, Template
from koefude.recognition.similarity import rank
from koefude.recognition.spotting import Vocabulary, Word, seconds_of
from koefude.recognition.strangeness import Strangeness
from koefude.recognition.whole_word import WholeWord
from koefude.syllables import BASIC, SYLLABLES

_NEARLY_ALL = 0.9  # of the basic syllables
_TEXT_DOUBT = 1.1  # a wrong word costs less than a wrong command
_MOST_DOUBT = 1.6  # for a word that is clearly nearer than every syllable
_CLEARLY_NEARER = {"command": 0.8, "text": 0.95}
_COMMAND_MARGIN = 0.95  # of the nearest syllable's distance
_MOST_STRETCH = 2.0  # of a word's length, either way
_MOST_JOINED_STRETCH = 1.5
_SILENCE_STRETCH = 1.5
_SILENCE_SLACK = 0.07  # seconds


@dataclass(frozen=True)
class Joined:
    """A word that was cut into several sounds."""

    parts: int
    sound: Sound
    ranking: Ranking


class SyllablesAndWords:
    """Whole-word DP picks out the words and ignores what is strange. The rest goes on to `syllables`.

    `templates` are all of the voice's. With `starter`, `syllables` also knows syllables that have no template.
    """

    def __init__(self, syllables: Recognizer, templates: Sequence[Template], starter: bool) -> None:
        self._syllables, self._templates = syllables, templates
        self._everything = WholeWord(templates)
        self._is_syllable = np.array([template.label in SYLLABLES for template in templates])
        self._is_command = np.array([command_of(template.label) is not None for template in templates])
        words = [template for template in templates if template.label not in SYLLABLES]
        self._vocabulary = Vocabulary(words) if words else None
        enrolled = {template.label for template in templates}.intersection(BASIC)
        self._has_every_sound = not starter or len(enrolled) >= _NEARLY_ALL * len(BASIC)
        self._has_only_words = not (starter or self._is_syllable.any())
        takes = [sound for template in templates for sound in template.sounds]
        self._strangeness = Strangeness(takes) if self._has_every_sound else None

    def recognize(self, sound: Sound) -> Ranking:
        if word := self._as_word(sound):
            return word
        if self._strangeness and self._strangeness.of(sound) > 1:
            return Ranking()
        ranking = self._syllables.recognize(sound)
        if not ranking.candidates or command_of(ranking.candidates[0].label) is None:
            return ranking
        if self._has_only_words:
            return Ranking()
        # The `dp` method ranks the commands too, and this one has already been turned down.
        return rank(self._templates, np.where(self._is_command, np.inf, self._everything.distances(sound)))

    def consonant(self, sound: Sound) -> str | None:
        return self._syllables.consonant(sound)

    def join(self, sounds: Sequence[Sound]) -> Joined | None:
        """The longest word that the last two or more of these sounds make, if it fits better than they do apart."""
        words = self._vocabulary.words if self._vocabulary else []
        for first in range(len(sounds) - 1):
            parts = sounds[first:]
            seconds = parts[-1].end_seconds - parts[0].start_seconds
            slow_enough = [word for word in words if seconds <= self._stretch() * word.longest]
            if not slow_enough:
                continue
            gap = max(after.start_seconds - before.end_seconds for before, after in itertools.pairwise(parts))
            if labels := {word.label for word in slow_enough if gap <= self._longest_gap(word)}:
                whole = join_sounds(parts)
                ranking = self._as_word(whole)
                if ranking and ranking.candidates[0].label in labels and self._fits_better(whole, parts):
                    return Joined(len(parts), whole, ranking)
        return None

    def _stretch(self) -> float:
        return _MOST_STRETCH if self._has_only_words else _MOST_JOINED_STRETCH

    def _longest_gap(self, word: Word) -> float:
        """Where nothing can be spelt, a silence is less likely to part two things."""
        return _SILENCE_STRETCH * word.silence + _SILENCE_SLACK * (3 if self._has_only_words else 1)

    def _fits_better(self, whole: Sound, parts: Sequence[Sound]) -> bool:
        apart = [self._everything.distances(part).min() for part in parts]
        return bool(self._everything.distances(whole).min() < np.average(apart, weights=[*map(seconds_of, parts)]))

    def _as_word(self, sound: Sound) -> Ranking | None:
        if self._vocabulary is None:
            return None
        match = self._vocabulary.nearest(sound)
        word = match.word
        if match.doubt > _MOST_DOUBT or not (
            word.shortest / _MOST_STRETCH <= seconds_of(sound) <= word.longest * _MOST_STRETCH
        ):
            return None
        distances = self._everything.distances(sound)
        to_syllable = distances[self._is_syllable].min(initial=np.inf)
        is_text = command_of(word.label) is None
        if match.doubt <= (_TEXT_DOUBT if is_text else 1.0):
            margin = 1.0 if is_text else _COMMAND_MARGIN
        elif self._has_every_sound and not self._has_only_words:
            margin = _CLEARLY_NEARER["text" if is_text else "command"]
        elif self._has_only_words and is_text and self._strangeness and self._strangeness.of(sound) <= 1:
            margin = 1.0
        else:
            return None
        return rank(self._templates, distances) if match.distance < margin * to_syllable else None
