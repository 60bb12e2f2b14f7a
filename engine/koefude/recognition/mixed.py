"""A voice that has words and commands beside its syllables."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from koefude.audio.sound import Sound, join_sounds
from koefude.features.word import broad_frames
from koefude.labels import command_of
from koefude.recognition.candidates import Ranking
from koefude.recognition.noise import NoiseGate
from koefude.recognition.recognizer import Recognizer, Template
from koefude.recognition.similarity import rank
from koefude.recognition.spotting import Vocabulary, Word
from koefude.recognition.strangeness import Strangeness
from koefude.recognition.warp import WarpRecognizer
from koefude.recognition.whole_word import WholeWord
from koefude.syllables import BASIC, SYLLABLES

_NEARLY_ALL = 0.9  # of the basic syllables
_TEXT_DOUBT = 1.1  # a wrong word costs less than a wrong command
_UNCOMPARED_JOIN_DOUBT = 0.85  # where there are no syllables to show that the parts fit better apart
_MOST_DOUBT = 1.6  # beyond it, being nearer than every syllable no longer makes a sound a word
_COMMAND_MARGIN = 0.95  # of the nearest syllable's distance
_DOUBTFUL_COMMAND_MARGIN, _DOUBTFUL_TEXT_MARGIN = 0.75, 0.95
_STRETCH = 2.0  # of a word's length, either way
_JOINED_STRETCH = 1.4  # any longer, and it may be the word's spelling
_SILENCE_STRETCH = 1.4
_SILENCE_SLACK, _LENIENT_SLACK = 0.05, 0.2  # seconds
_WARPED_TEXT_MISFIT, _WARPED_COMMAND_MISFIT = 1.1, 1.02
_STRANGE_TEXT_MISFIT, _STRANGE_COMMAND_MISFIT = 1.0, 0.8  # for a sound that is strange to plain DP
_WARPED_COMMAND_DOUBT = 2.1
_WARPED_COMMAND_MARGIN = 0.96  # of the distance of any other word
_WARPED_MARGIN = 1.1  # of the nearest syllable's distance: the syllables may be the speaker's own, and the words not


@dataclass(frozen=True)
class Joined:
    """A word that was cut into several sounds."""

    parts: int
    sound: Sound
    ranking: Ranking


class SyllablesAndWords:
    """Whole-word DP picks out the words and ignores what is strange. The rest goes on to `syllables`.

    `templates` are all of the voice's. With `starter`, `syllables` also knows syllables that have no template.
    If `syllables` warps, the takes may be another person's, so the words are picked out by warping too.
    """

    def __init__(self, syllables: Recognizer, templates: Sequence[Template], starter: bool) -> None:
        self.inner, self.templates = syllables, templates
        self.gate = NoiseGate(templates)
        self._warping = syllables if isinstance(syllables, WarpRecognizer) else None
        self._everything = self._warping or WholeWord(templates, broad_frames)
        self._is_syllable = np.array([template.label in SYLLABLES for template in templates])
        self._is_command = np.array([command_of(template.label) is not None for template in templates])
        words = [template for template in templates if template.label not in SYLLABLES]
        self._vocabulary = Vocabulary(words) if words else None
        enrolled = {template.label for template in templates}.intersection(BASIC)
        has_every_sound = not starter or len(enrolled) >= _NEARLY_ALL * len(BASIC)
        self._has_only_words = not (starter or self._is_syllable.any())
        self._has_rivals = has_every_sound and not self._has_only_words  # a take for whatever else may be said
        self._strangeness = Strangeness(templates) if has_every_sound else None

    def recognize(self, sound: Sound) -> Ranking:
        if self.gate.is_noise(sound):
            return Ranking()
        if self._has_only_words:
            return self._as_word(sound) or Ranking()
        return self._as_word(sound) or self._as_text(sound) or Ranking()

    def consonant(self, sound: Sound) -> str | None:
        return self.inner.consonant(sound)

    def join(self, sounds: Sequence[Sound]) -> Joined | None:
        """The longest word that the last two or more of these sounds make, if it fits better than they do apart."""
        words = self._vocabulary.words if self._vocabulary else []
        for first in range(len(sounds) - 1):
            parts = sounds[first:]
            seconds = parts[-1].end_seconds - parts[0].start_seconds
            slow_enough = [word for word in words if seconds <= self._longest_span(word)]
            if not slow_enough:
                continue
            gap = max(after.start_seconds - before.end_seconds for before, after in itertools.pairwise(parts))
            if labels := {word.label for word in slow_enough if gap <= self._longest_gap(word)}:
                whole = join_sounds(parts)
                ranking = self._as_word(whole, 1.0 if self._has_rivals else _UNCOMPARED_JOIN_DOUBT)
                is_word = ranking and ranking.candidates[0].label in labels and self._fits_better(whole, parts)
                if ranking and is_word and not self.gate.is_noise(whole):
                    return Joined(len(parts), whole, ranking)
        return None

    def _is_lenient(self, word: Word) -> bool:
        """Where nothing can be spelt, a silence is less likely to part two things."""
        return self._has_only_words and command_of(word.label) is None

    def _longest_span(self, word: Word) -> float:
        return word.longest * (_STRETCH if self._is_lenient(word) else _JOINED_STRETCH)

    def _longest_gap(self, word: Word) -> float:
        return _SILENCE_STRETCH * word.silence + (_LENIENT_SLACK if self._is_lenient(word) else _SILENCE_SLACK)

    def _fits_better(self, whole: Sound, parts: Sequence[Sound]) -> bool:
        apart = [self._everything.distances(part).min() for part in parts]
        return bool(
            self._everything.distances(whole).min() < np.average(apart, weights=[part.seconds for part in parts])
        )

    def _as_word(self, sound: Sound, command_doubt: float = 1.0) -> Ranking | None:
        if self._vocabulary is None:
            return None
        match = self._vocabulary.nearest(sound)
        if self._warping:
            return self._as_warped_word(sound, self._warping, self._vocabulary.words, match.doubt)
        word, is_text = match.word, command_of(match.word.label) is None
        if self._is_lenient(word):
            return self._as_text(sound)
        if match.doubt > _MOST_DOUBT or not _lasts_like(sound, word):
            return None
        if match.doubt <= (_TEXT_DOUBT if is_text else command_doubt):
            margin = 1.0 if is_text else _COMMAND_MARGIN
        elif self._has_rivals:
            margin = _DOUBTFUL_TEXT_MARGIN if is_text else _DOUBTFUL_COMMAND_MARGIN
        else:
            return None
        distances = self._everything.distances(sound)
        if match.distance >= margin * distances[self._is_syllable].min(initial=np.inf):
            return None
        return rank(self.templates, distances)

    def _as_warped_word(
        self, sound: Sound, warping: WarpRecognizer, words: Sequence[Word], doubt: float
    ) -> Ranking | None:
        """`doubt` is plain DP's, and is infinite for the beginning of a word."""
        distances = warping.distances(sound)
        of_words = np.where(self._is_syllable, np.inf, distances)
        nearest = self.templates[int(of_words.argmin())]
        word = next(word for word in words if word.label == nearest.label)
        if self._is_lenient(word):
            return self._as_text(sound)
        if math.isinf(doubt) or not _lasts_like(sound, word) or of_words.min() > _WARPED_MARGIN * distances.min():
            return None
        rival = of_words[[template.label != word.label for template in self.templates]].min(initial=np.inf)
        if command_of(word.label) is None:
            limit = _WARPED_TEXT_MISFIT
        elif doubt > _WARPED_COMMAND_DOUBT or of_words.min() > _WARPED_COMMAND_MARGIN * rival:
            return None
        else:
            is_strange = self._strangeness and self._strangeness.is_strange(sound)
            limit = _STRANGE_COMMAND_MISFIT if is_strange else _WARPED_COMMAND_MISFIT
        if warping.misfit(sound, nearest) > limit:
            return None
        return rank(self.templates, np.where(self._is_syllable, _WARPED_MARGIN * distances, distances))

    def _is_strange(self, sound: Sound) -> bool:
        if not (self._strangeness and self._strangeness.is_strange(sound)):
            return False
        if self._warping is None:
            return True
        nearest = self.templates[int(self._warping.distances(sound).argmin())]
        return self._warping.misfit(sound, nearest) > _STRANGE_TEXT_MISFIT

    def _stands_for_text(self, sound: Sound) -> bool:
        return self.gate.is_enrolled_noise(sound) and not self._is_command[self._everything.distances(sound).argmin()]

    def _as_text(self, sound: Sound) -> Ranking | None:
        """What `syllables` makes of a sound that is no command."""
        if self._is_strange(sound):
            return None
        ranking = self.inner.recognize(sound)
        if ranking.candidates:
            needs_takes = command_of(ranking.candidates[0].label) is not None  # `dp` ranks commands too
        else:
            needs_takes = self._stands_for_text(sound)  # networks that are not yet adapted ignore a click
        if needs_takes:
            ranking = rank(self.templates, np.where(self._is_command, np.inf, self._everything.distances(sound)))
        return ranking if ranking.candidates else None


def _lasts_like(sound: Sound, word: Word) -> bool:
    return word.shortest / _STRETCH <= sound.seconds <= word.longest * _STRETCH
