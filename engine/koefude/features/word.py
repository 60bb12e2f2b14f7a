"""A whole sound of any length, for matching words."""

import numpy as np

from koefude.arrays import Floats
from koefude.audio.sound import HOP, Sound
from koefude.features.cepstra import cepstra, deltas
from koefude.features.filterbank import FilterBank, decibels
from koefude.features.remembering import remembered

_BANK = FilterBank(bands=24)

_FLOOR_DB = 40
_DELTA_WEIGHT = 3.0
_LIFT = 0.75
_TRIM_DB = 30


@remembered
def word_frames(sound: Sound) -> Floats:
    """Frames x 26: 13 cepstra and their slopes."""
    powers = _BANK.powers(sound.samples)[sound.start // HOP : sound.end // HOP + 1]
    loudness = powers.sum(axis=1)
    heard = np.flatnonzero(loudness >= loudness.max() * 10 ** (-_TRIM_DB / 10))
    shapes = cepstra(decibels(powers[heard[0] : heard[-1] + 1], _FLOOR_DB), 13)
    shapes *= np.arange(1, 14, dtype=np.float32) ** _LIFT  # or the spectrum's tilt would outweigh its peaks
    return np.hstack([shapes, _DELTA_WEIGHT * deltas(shapes)])


def broad_frames(sound: Sound, count: int = 8) -> Floats:
    """Only the first cepstra and their slopes. The finer ones follow the harmonics, and so change with the pitch."""
    frames = word_frames(sound)
    return np.hstack([frames[:, :count], frames[:, 13 : 13 + count]])
