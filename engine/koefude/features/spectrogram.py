"""A spectrogram for the eye. Recognition doesn't use it."""

import numpy as np
import soxr

from koefude.arrays import Floats
from koefude.audio.sound import RATE
from koefude.features.filterbank import FilterBank

BANK = FilterBank(bands=40, hop=RATE // 50)
_RANGE_DB = 50
_LEAST_PEAK_DB = 0  # a soft voice: anything fainter stays faint, so that a quiet room looks empty


def spectrogram(samples: Floats, rate: float) -> Floats:
    """Frames of 20 ms x the mel bands of `BANK`, from 0 (nothing) to 1 (the loudest)."""
    if rate != RATE:
        samples = soxr.resample(samples, rate, RATE, "LQ")
    if len(samples) < BANK.window:
        return np.zeros((0, BANK.bands), np.float32)
    levels = 10 * np.log10(BANK.powers(samples) + 1e-12)
    return np.asarray((1 + (levels - max(levels.max(), _LEAST_PEAK_DB)) / _RANGE_DB).clip(0, 1), np.float32)
