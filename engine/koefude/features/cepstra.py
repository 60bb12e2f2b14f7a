"""Mel cepstra and their slopes."""

import functools

import numpy as np

from koefude.arrays import Floats


@functools.cache
def _cosines(bands: int, count: int) -> Floats:
    basis = np.cos(np.outer(np.arange(bands) + 0.5, np.arange(count)) * np.pi / bands) * np.sqrt(2 / bands)
    return np.asarray(basis, np.float32)


def cepstra(levels: Floats, count: int) -> Floats:
    """Frames x count, from log band levels. The first coefficient is the loudness."""
    return levels @ _cosines(levels.shape[1], count)


def lifter(count: int, power: float = 0.75) -> Floats:
    """Rising weights for so many cepstra, or the spectrum's tilt would outweigh its peaks."""
    return np.arange(1, count + 1, dtype=np.float32) ** power


def with_slopes(shapes: Floats, weight: float) -> Floats:
    """Frames x twice the channels: the shapes, then their weighted slopes."""
    return np.hstack([shapes, weight * slopes(shapes)])


def slopes(frames: Floats) -> Floats:
    """Each channel's change for a frame, fitted over five frames."""
    padded = np.pad(frames, ((2, 2), (0, 0)), mode="edge")
    return np.asarray((2 * (padded[4:] - padded[:-4]) + padded[3:-1] - padded[1:-3]) / 10, np.float32)
