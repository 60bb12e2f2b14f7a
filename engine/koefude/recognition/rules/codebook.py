"""Frames of 20 ms, and the basic spectra that stand for them.

Rules files hold spectra in these terms, so a change to `spectra_of` needs a new version of that format.
"""

from dataclasses import dataclass

import numpy as np

from koefude.arrays import Floats, Ints
from koefude.audio.sound import HOP, Sound
from koefude.features.cepstra import cepstra, deltas
from koefude.features.filterbank import FilterBank, decibels
from koefude.features.remembering import remembered

FRAME = 2 * HOP  # samples
CHANNELS = 26  # 13 cepstra and their slopes

_BANK = FilterBank(bands=24)
_FLOOR_DB, _TRIM_DB = 40, 30
_LIFTER = np.arange(1, 14, dtype=np.float32) ** 0.75
_SLOPE_WEIGHT = 3.0
_ROUNDS = 12
_MOST_FRAMES = 10_000  # that are clustered

SILENCE = np.pad(cepstra(np.full((1, _BANK.bands), -_FLOOR_DB, np.float32), 13)[0], (0, 13))


@dataclass(frozen=True, eq=False)
class Spectra:
    frames: Floats  # frames x CHANNELS
    start: int  # the sample at which the first begins


@remembered
def spectra_of(sound: Sound) -> Spectra:
    first = sound.start // HOP
    powers = _BANK.powers(sound.samples)[first : sound.end // HOP + 1]
    loudness = powers.sum(axis=1)
    heard = np.flatnonzero(loudness >= loudness.max() * 10 ** (-_TRIM_DB / 10))
    shapes = cepstra(decibels(powers[heard[0] : heard[-1] + 1], _FLOOR_DB), 13) * _LIFTER
    fine = np.hstack([shapes, _SLOPE_WEIGHT * deltas(shapes)])
    pairs = np.pad(fine, ((0, len(fine) % 2), (0, 0)), mode="edge").reshape(-1, 2, CHANNELS)
    return Spectra(pairs.mean(axis=1), (first + int(heard[0])) * HOP)


def nearest(frames: Floats, codebook: Floats) -> Ints:
    """For each frame, the row of its nearest basic spectrum."""
    spectra = codebook.astype(np.float64)
    return np.asarray(np.argmin((spectra**2).sum(axis=1) - 2 * frames @ spectra.T, axis=1))


def learn_codebook(frames: Floats, size: int) -> Floats:
    """At most `size` basic spectra by k-means, the loudest first, rounded as a rules file gives them."""
    frames = frames[:: -(-len(frames) // _MOST_FRAMES)]
    codebook = _spread_out(frames, size)
    for _ in range(_ROUNDS):
        rows = nearest(frames, codebook)
        codebook = np.array([frames[rows == row].mean(axis=0) for row in np.unique(rows)])
    return np.asarray(np.unique(codebook.round(1), axis=0)[::-1], np.float32)


def _spread_out(frames: Floats, size: int) -> Floats:
    """The seeds of k-means++. The same frames always give the same ones."""
    random = np.random.default_rng(0)
    seeds: list[Floats] = []
    gaps = np.full(len(frames), 1e12)
    while len(seeds) < size and gaps.any():
        seeds.append(frames[random.choice(len(frames), p=gaps / gaps.sum())])
        gaps = np.minimum(gaps, ((frames - seeds[-1]) ** 2).sum(axis=1))
    return np.array(seeds)
