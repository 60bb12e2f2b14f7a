"""Whether a sound is unlike everything that a voice has."""

from collections.abc import Sequence

import numpy as np

from koefude import dp
from koefude.arrays import Floats
from koefude.audio.sound import Sound
from koefude.features.word import word_frames
from koefude.recognition.spotting import seconds_of

# Four cepstra and their slopes. By the finer ones, a voice at another pitch is further from itself than a knock is.
_OUTLINE = [0, 1, 2, 3, 13, 14, 15, 16]
_SAMPLED = 24  # takes that measure the spread
_LEAST_LIMIT = 80.0
_LIMIT_OVER_SPREAD = 1.8
_OVERLONG = 2.0  # times the longest take
_OVERLONG_LIMIT = 0.6  # of the usual limit: a vowel that is only held for longer stays within it


class Strangeness:
    def __init__(self, takes: Sequence[Sound]) -> None:
        self._bank = dp.Bank([_outline(take) for take in takes])
        sample = takes[:: len(takes) // _SAMPLED + 1]
        spread = float(np.median([self._bank.nearest(_outline(take), k=2)[1][-1] for take in sample]))
        self._limit = max(_LIMIT_OVER_SPREAD * spread, _LEAST_LIMIT)
        self._longest = max(map(seconds_of, takes))

    def of(self, sound: Sound) -> float:
        """Above 1, the sound is none of the voice's."""
        overlong = seconds_of(sound) > _OVERLONG * self._longest
        distance = float(self._bank.nearest(_outline(sound), k=1)[1][0])
        return distance / (self._limit * (_OVERLONG_LIMIT if overlong else 1.0))


def _outline(sound: Sound) -> Floats:
    return word_frames(sound)[:, _OUTLINE]
