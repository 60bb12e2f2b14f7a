"""Keeps noises and talk from being typed, under every method."""

from collections.abc import Sequence

import numpy as np

from koefude.audio.sound import Sound
from koefude.recognition.network.encoder import Encoding, encoding_of, encodings_of
from koefude.recognition.network.layers import unit
from koefude.recognition.recognizer import Template
from koefude.syllables import SYLLABLES

# Distances are one less the cosine between pooled frames. All else is in log-odds.
_NEEDED = 0.8  # for a sound to pass. A noise that types costs two utterances, and a missed syllable one
_USUAL_DISTANCE = 0.145  # from the nearest take: nine in ten of a voice's sounds are nearer, and as few noises
_USUAL_SHARE = 0.9  # the same nine in ten, where that distance is measured among the takes
_ODDS_PER_DISTANCE = 68.0
_MOST_FOR, _MOST_AGAINST = 3.0, 4.0  # so that a voice that has changed is still heard, if it is plainly a voice
_PLAIN = 3.0  # the odds of nearly all ordinary takes
_SURELY_ITS_KIND, _MAYBE_ITS_KIND = 0.095, 0.155  # distances from a take that the encoder alone would refuse
_BRIEF = (0.08, 0.16)  # seconds: a tick's length, and a quick syllable's
_AGAINST_BRIEF = 2.0


class NoiseGate:
    """The test of whether a sound was meant: the encoder's odds of that, plus what the voice's takes say.

    A sound gains by being near a take. Any sound may stand for anything, so near a take that the encoder would itself
    refuse, such as a click, it is forgiven as much. With `knows_all`, the takes show all that the person may say, in
    their own voice, and a sound also loses by being far from them.
    """

    def __init__(self, templates: Sequence[Template], knows_all: bool = False) -> None:
        self._takes = encodings_of([sound for template in templates for sound in template.sounds])
        self._pooled = unit(np.array([take.pooled for take in self._takes]))
        self._labels = np.array([template.label for template in templates for _ in template.sounds])
        self._most_against, self._usual_distance = _MOST_AGAINST * knows_all, _USUAL_DISTANCE
        if len(self._takes) > 1 and not any(template.label in SYLLABLES for template in templates):
            # Takes of words may be several people's, and then lie wider apart.
            apart = np.sort(1 - self._pooled @ self._pooled.T)[:, 1]
            self._usual_distance = max(_USUAL_DISTANCE, float(np.quantile(apart, _USUAL_SHARE)))

    def is_noise(self, sound: Sound) -> bool:
        """Whether it is no speech at all."""
        return self._odds(sound, may_be_talk=True) < _NEEDED

    def is_syllable(self, sound: Sound) -> bool:
        """Whether it is one syllable, or what this voice says for one."""
        return self._odds(sound, may_be_talk=False) >= _NEEDED

    def is_all_noise(self, parts: Sequence[Sound]) -> bool:
        """They stand or fall together, since a word that was cut from a string starts like a knock."""
        return 2 * sum(self.is_noise(part) for part in parts) > len(parts)

    def _odds(self, sound: Sound, may_be_talk: bool) -> float:
        def own_odds(encoding: Encoding) -> float:
            return encoding.speech_odds if may_be_talk else encoding.syllable_odds

        encoding = encoding_of(sound)
        odds = own_odds(encoding) - float(np.interp(sound.seconds, _BRIEF, [_AGAINST_BRIEF, 0]))
        if not self._takes:
            return odds
        distances = 1 - self._pooled @ unit(encoding.pooled)
        distance, fellows = distances.min(), np.flatnonzero(self._labels == self._labels[distances.argmin()])
        lacking = max(_PLAIN - np.median([own_odds(self._takes[at]) for at in fellows]), 0)  # one may be an accident
        nearness = np.clip(_ODDS_PER_DISTANCE * (self._usual_distance - distance), -self._most_against, _MOST_FOR)
        return float(odds + nearness + lacking * np.interp(distance, [_SURELY_ITS_KIND, _MAYBE_ITS_KIND], [1, 0]))
