"""Frames of 20 ms, and the basic spectra that stand for them.

Rules files hold spectra in these terms, so a change to `spectra_of` needs a new version of that format.
"""

from dataclasses import dataclass

import numpy as np

from koefude.arrays import Floats, Ints
from koefude.audio.sound import HOP, Sound
from koefude.features import word
from koefude.features.cepstra import cepstra
from koefude.features.remembering import remembered

FRAME = 2 * HOP  # samples
CHANNELS = 2 * word.CEPSTRA  # with their slopes

_ROUNDS = 12
_MOST_FRAMES = 10_000  # that are clustered
_FLOOR = np.full((1, word.BANK.bands), -word.FLOOR_DB, np.float32)

SILENCE = np.pad(cepstra(_FLOOR, word.CEPSTRA)[0], (0, word.CEPSTRA))


@dataclass(frozen=True, eq=False)
class Spectra:
    frames: Floats  # frames x CHANNELS
    start: int  # the sample at which the first begins


@remembered
def spectra_of(sound: Sound) -> Spectra:
    first, fine = word.placed_word_frames(sound)
    pairs = np.pad(fine, ((0, len(fine) % 2), (0, 0)), mode="edge").reshape(-1, 2, CHANNELS)
    return Spectra(pairs.mean(axis=1), first * HOP)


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
