"""Distances between power spectra, each factorised into a dot product of the two frames.

Each function gives the factors of the input's frames, then the template's. The last channel of either is an offset,
which is added instead of multiplied.
"""

import numpy as np

from koefude.arrays import Doubles
from koefude.dp.checks import LARGEST


def check_powers(frames: Doubles, name: str) -> None:
    if frames.min() < 1 / LARGEST:
        raise ValueError(
            f"{name} holds a power of {frames.min():g}: give power spectra, not decibels, "
            f"with a floor of at least {1 / LARGEST:g}"
        )


def itakura_saito(powers: Doubles, is_input: bool) -> Doubles:
    level = np.log(powers).mean(axis=1)
    return np.column_stack([powers / powers.shape[1], -level - 1] if is_input else [1 / powers, level])


def cosh(powers: Doubles, is_input: bool) -> Doubles:
    """The logarithms of the two directions cancel, and leave the mean of (f/g + g/f) / 2 - 1."""
    return _crossed(powers, 1 / powers, 0.5 / powers.shape[1], np.full(len(powers), -0.5), is_input)


def wlr(powers: Doubles, is_input: bool) -> Doubles:
    unit = powers / powers.mean(axis=1, keepdims=True)
    logs = np.log(unit)
    return _crossed(unit, logs, -0.5 / powers.shape[1], (unit * logs).mean(axis=1) / 2, is_input)


def power_weighted_wlr(weight: float, powers: Doubles, is_input: bool) -> Doubles:
    """p/q + q/p - 2 is twice the COSH distance of the frames' powers."""
    shape, level = wlr(powers, is_input), cosh(powers.mean(axis=1, keepdims=True), is_input)
    scale = 2 * weight
    return np.column_stack([shape[:, :-1], level[:, :-1] * np.sqrt(scale), shape[:, -1] + level[:, -1] * scale])


def _crossed(x: Doubles, y: Doubles, scale: float, offset: Doubles, is_input: bool) -> Doubles:
    """Factors of scale * (x . y' + y . x'), where the primes mark the other frame."""
    return np.column_stack([scale * x, scale * y, offset] if is_input else [y, x, offset])
