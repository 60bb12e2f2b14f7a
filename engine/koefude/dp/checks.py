"""Checks the arguments of the public calls, since the kernels check nothing."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from koefude.arrays import Doubles

LARGEST = 1e15  # sums of squares must fit in float32
_DEAREST = 1e100  # sums of costs must fit in float64
_NO_WINDOW = 2**40


def _real(values: ArrayLike, name: str) -> NDArray[np.number]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} is ragged: give every row the same number of values") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} holds {array.dtype}: give real numbers")
    return array


def costs_of(values: ArrayLike, name: str) -> Doubles:
    """A checked copy, of any shape."""
    costs = np.array(_real(values, name), np.float64, order="C")
    if not np.all((np.abs(costs) <= _DEAREST) | (costs == np.inf)):
        raise ValueError(f"{name} holds NaN, -infinity or a value beyond {_DEAREST:g}: forbid with +infinity instead")
    return costs


def shaped(sequence: ArrayLike, name: str) -> NDArray[np.number]:
    """Frames x channels; a flat sequence has one channel. The values are not looked at."""
    frames = _real(sequence, name)
    if frames.ndim not in (1, 2):
        raise ValueError(f"{name} has {frames.ndim} dimensions: give frames x channels")
    if not frames.size:
        raise ValueError(f"{name} is empty: give at least one frame of one channel")
    return frames.reshape(len(frames), -1)


def in_range(frames: NDArray[np.floating]) -> bool:
    return float(frames.min()) >= -LARGEST and float(frames.max()) <= LARGEST


def frames_of(sequence: ArrayLike, name: str) -> Doubles:
    """A checked copy, in the one array type that the kernels are compiled for."""
    frames = np.array(shaped(sequence, name), np.float64, order="C")
    if not in_range(frames):
        raise ValueError(f"{name} holds NaN, infinity or a value beyond {LARGEST:g}: remove or rescale those frames")
    return frames


def match_channels(channels: int, name: str, expected: int, other: str) -> None:
    if channels != expected:
        raise ValueError(f"{name} has {channels} channels and {other} has {expected}: use the same features for both")


def whole_number(value: object, name: str, least: int) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} is {value!r}: give a whole number, {least} or more")
    return int(value)


def radius_of(window: int | None) -> int:
    return _NO_WINDOW if window is None else min(whole_number(window, "window", 0), _NO_WINDOW)
