"""A whole sound of any length, for matching words.

Rules files hold spectra in these terms, so a change to `word_frames` needs a new version of that format.
"""

import numpy as np

from koefude.arrays import Floats
from koefude.audio.sound import Sound
from koefude.features.cepstra import cepstra, lifter, with_slopes
from koefude.features.filterbank import FilterBank, decibels, without_faint_ends
from koefude.features.remembering import remembered

BANK = FilterBank(bands=24)
CEPSTRA = 13
BROAD_CEPSTRA = 8  # the finer ones follow the harmonics, and so change with the pitch
FLOOR_DB, TRIM_DB = 40, 30  # below the peak
SLOPE_WEIGHT = 3.0


@remembered
def placed_word_frames(sound: Sound) -> tuple[int, Floats]:
    """The frame of `sound.samples` at which `word_frames` begin, and those."""
    inside = sound.utterance_frames()
    powers = BANK.powers(sound.samples)[inside]
    heard = without_faint_ends(powers, TRIM_DB)
    shapes = cepstra(decibels(powers[heard], FLOOR_DB), CEPSTRA) * lifter(CEPSTRA)
    return inside.start + heard.start, with_slopes(shapes, SLOPE_WEIGHT)


def word_frames(sound: Sound) -> Floats:
    """Frames x 26: 13 cepstra and their slopes."""
    return placed_word_frames(sound)[1]


def broad_frames(sound: Sound, count: int = BROAD_CEPSTRA) -> Floats:
    """Only the first cepstra and their slopes."""
    frames = word_frames(sound)
    return np.hstack([frames[:, :count], frames[:, CEPSTRA : CEPSTRA + count]])
