"""Whether a sound is unlike everything that a voice has."""

from collections.abc import Sequence

import numpy as np

from koefude import dp
from koefude.arrays import Floats
from koefude.audio.sound import Sound
from koefude.features.word import broad_frames
from koefude.recognition.recognizer import Template
from koefude.syllables import SYLLABLES

_CEPSTRA = 4  # by more, a voice an octave higher is further from itself than a knock is
_SAMPLED = 24  # takes that measure the spread
_LEAST_LIMIT = 74.0
_LIMIT_OVER_SPREAD = 1.8
_OVERLONG = 2.0  # times the longest syllable
_STEADY = 25.0  # a held vowel's frames stay this near their middle, and a word's do not


class Strangeness:
    """For sounds that have been found to be none of the words, unless the voice has nothing else."""

    def __init__(self, templates: Sequence[Template]) -> None:
        takes = [sound for template in templates for sound in template.sounds]
        syllables = [sound for template in templates if template.label in SYLLABLES for sound in template.sounds]
        self._bank = dp.Bank([_outline(take) for take in takes])
        sample = takes[:: len(takes) // _SAMPLED + 1]
        spread = float(np.median([self._bank.nearest(_outline(take), k=2)[1][-1] for take in sample]))
        self._limit = max(_LIMIT_OVER_SPREAD * spread, _LEAST_LIMIT)
        self._longest = max(take.seconds for take in syllables or takes)

    def is_strange(self, sound: Sound) -> bool:
        frames = _outline(sound)
        if sound.seconds > _OVERLONG * self._longest and _wandering(frames) > _STEADY:
            return True
        return bool(self._bank.nearest(frames, k=1)[1][0] > self._limit)


def _outline(sound: Sound) -> Floats:
    return broad_frames(sound, _CEPSTRA)


def _wandering(frames: Floats) -> float:
    """The loudness is left out, since a held vowel fades."""
    shapes = frames[:, 1:]
    return float(np.median(np.linalg.norm(shapes - np.median(shapes, axis=0), axis=1)))
