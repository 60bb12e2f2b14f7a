"""Tells ink from paper, whatever their colours and the light."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image

from koefude.arrays import Floats, Ints
from koefude.compiling import kernel

Mask = NDArray[np.bool_]

INKED = 0.45  # of the strongest ink
_REACH = 0.2  # of the longer side: what is over twice as wide is light or shade, not a stroke
_FAINTEST = 0.05  # of white
_NOISE_MARGIN = 12  # the strongest ink, in median differences between neighbouring pixels
_EVEN = 0.03  # of the picture's range: how far even paper strays
_SPECK = 0.06  # of the largest blot's area
_CLOSE_CROP = 0.55  # of the longer side: a larger figure may have lost strokes to the edge
_THUMBNAIL, _GLOW_SIZE = 24, 48  # pixels


def find_ink(picture: Image.Image) -> Floats | None:
    """How strong the ink is at each pixel, from 0 to about 1. None if there is none. `picture` is L or RGB."""
    channels = (np.asarray(channel, np.float32) / np.float32(255) for channel in picture.split())
    gray = max(channels, key=lambda channel: float(channel.std()))
    if min(gray.shape) < 3:
        return None
    rim = np.concatenate([gray[0], gray[-1], gray[:, 0], gray[:, -1]])
    level, tolerance = np.median(rim), _EVEN * np.ptp(gray)
    evenness = np.mean(np.abs(rim - level) <= tolerance)
    if evenness < 0.9:  # the light is uneven, or strokes touch the edge
        ink = _ink_on(_local_median(gray), gray)
        if ink is None or evenness < 0.5:
            return ink
        span = np.ptp(np.argwhere(ink > INKED), axis=0).max() / max(gray.shape)
        if span < _CLOSE_CROP and abs(np.median(gray[ink > INKED]) - level) > tolerance:
            return ink
    return _ink_on(float(level), gray)


def _ink_on(paper: float | Floats, gray: Floats) -> Floats | None:
    """`paper` is a rough guess. Even paper goes on beyond the edge; on uneven paper, whatever is at the edge does."""
    radius = max(round(_REACH * max(gray.shape)), 1)
    if isinstance(paper, float):
        padded = np.pad(gray, 2 * radius, constant_values=paper)
    else:
        padded = np.pad(gray, 2 * radius, mode="edge")
    bright, dim = _closed(padded, radius), -_closed(-padded, radius)
    dark, light = bright - gray, gray - dim
    # The inside of a loop is narrow too, but it is as bright as the paper.
    is_dark = _weight(np.clip(paper - gray, 0, dark)) >= _weight(np.clip(gray - paper, 0, light))
    ink = dark if is_dark else light
    noise = _NOISE_MARGIN * float(np.median(np.abs(np.diff(gray))))
    if ink.max() < max(_FAINTEST, min(noise, 0.5)) or _is_glow(ink):
        return None
    if is_dark:
        ink = ink / np.maximum(bright, 0.2)  # shade dims ink and paper by the same factor
    ink = ink - np.quantile(ink, 0.25)
    return _without_specks(ink, noise) if ink.max() > 0 else None


def _weight(marks: Floats) -> float:
    """A thin strong mark outweighs a wide faint one."""
    return float(np.square(np.square(marks)).sum())


def _is_glow(ink: Floats) -> bool:
    """Faint, and with no sharp edge."""
    coarse = np.asarray(Image.fromarray(ink).reduce(max(max(ink.shape) // _GLOW_SIZE, 1)))
    steepest = max(np.abs(np.diff(coarse, axis=axis)).max(initial=0) for axis in (0, 1))
    return bool(ink.max() < 0.25 and steepest < 0.3 * coarse.max())


def _without_specks(ink: Floats, noise: float) -> Floats:
    """Strength is judged on the largest blot, so that a black speck does not outshine a pencil."""
    blots = _number_blots(ink > np.clip(noise / 2, 0.25 * ink.max(), 0.5 * ink.max()))
    largest = 1 + np.bincount(blots.ravel())[1:].argmax()
    ink = ink / np.quantile(ink[blots == largest], 0.9)
    blots = _number_blots(ink > INKED)
    areas = np.bincount(blots.ravel())
    is_speck = areas < _SPECK * areas[1:].max()
    is_speck[0] = False
    return np.where(is_speck[blots], 0, ink).astype(np.float32)


def _local_median(gray: Floats) -> Floats:
    thumbnail = np.asarray(Image.fromarray(gray).resize((_THUMBNAIL, _THUMBNAIL), Image.Resampling.NEAREST))
    radius = _THUMBNAIL // 4
    windows = sliding_window_view(np.pad(thumbnail, radius, mode="edge"), (2 * radius + 1, 2 * radius + 1))
    medians = Image.fromarray(np.median(windows, axis=(2, 3)))
    return np.asarray(medians.resize((gray.shape[1], gray.shape[0]), Image.Resampling.BILINEAR))


def _closed(padded: Floats, radius: int) -> Floats:
    """With narrow dark marks filled in, and a margin of twice the radius used up."""
    for extreme in (np.maximum, np.maximum, np.minimum, np.minimum):
        covered = 1
        while shift := min(covered, 2 * radius + 1 - covered):
            padded, covered = extreme(padded[shift:], padded[:-shift]), covered + shift
        padded = padded.T
    return padded


@kernel()
def _number_blots(inked: Mask) -> Ints:
    """Pixels that touch share a number, from 1. Paper is 0."""
    height, width = inked.shape
    blots, waiting, count = np.zeros((height, width), np.int64), np.empty(inked.size, np.int64), 0
    for seed in range(inked.size):
        if not inked[seed // width, seed % width] or blots[seed // width, seed % width]:
            continue
        count += 1
        blots[seed // width, seed % width], waiting[0], left = count, seed, 1
        while left:
            left -= 1
            row, column = divmod(waiting[left], width)
            for y in range(max(row - 1, 0), min(row + 2, height)):
                for x in range(max(column - 1, 0), min(column + 2, width)):
                    if inked[y, x] and not blots[y, x]:
                        blots[y, x], waiting[left] = count, y * width + x
                        left += 1
    return blots
