"""The 1985 recogniser's view of a syllable: 19 bands in 8 bits."""

import numpy as np

from koefude.arrays import Floats
from koefude.audio.sound import Sound
from koefude.features.filterbank import FilterBank, decibels
from koefude.features.remembering import remembered

BANK = FilterBank(bands=19, lowest=200.0)  # a lower band would follow the pitch

_RANGE_DB = 40
_LEAD = 8  # frames: the most that is kept before the vowel grows loud, or a breath would pass for the consonant
_ONSET_DB = 10
_END_DB = 4

# Undoes the first difference, so that a vowel's first formant outweighs the hiss of さ.
_VOWEL_WEIGHTS = np.where(BANK.centres < 3000, 1 / (1 + (BANK.centres / 500) ** 2), 0).astype(np.float32)


def _vowel_span(powers: Floats) -> tuple[int, int]:
    """The first and the last frame in which the vowel is loud."""
    loudness = powers @ _VOWEL_WEIGHTS
    first = np.argmax(loudness >= loudness.max() * 10 ** (-_ONSET_DB / 10))
    last = np.flatnonzero(loudness >= loudness.max() * 10 ** (-_END_DB / 10))[-1]
    return int(first), int(last)


@remembered
def syllable_frames(sound: Sound) -> Floats:
    """Frames x 19 whole numbers from 0 to 255, from the consonant's start to where the vowel fades."""
    powers = BANK.powers(sound.samples)[sound.utterance_frames()]
    first, last = _vowel_span(powers)
    levels = decibels(powers[max(first - _LEAD, 0) : last + 1], _RANGE_DB)
    return np.clip(np.round(255 * (1 + levels / _RANGE_DB)), 0, 255)
