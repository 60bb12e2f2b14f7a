"""Lays templates, queries and working rows out in memory as the bank's kernels read them."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from koefude.arrays import Doubles, Floats
from koefude.dp.checks import frames_of, in_range, match_channels, shaped
from koefude.dp.lanes import LANES, TILE
from koefude.dp.patterns import Table

_CACHE_LINE = 64  # bytes
_CENTRE_SAMPLE = 128  # frames


class Layout:
    """Templates sorted by length into blocks of LANES. A block has as many columns as its longest has frames.

    Frames are centred, in float32, and carry their squared norm as one more channel.
    """

    def __init__(self, templates: Iterable[ArrayLike]) -> None:
        arrays = [shaped(template, f"template {index}") for index, template in enumerate(templates)]
        if not arrays:
            raise ValueError("the bank is empty: give at least one template")
        self.channels: int = arrays[0].shape[1]
        for index, array in enumerate(arrays):
            match_channels(array.shape[1], f"template {index}", self.channels, "template 0")
        frames = np.concatenate(arrays, dtype=np.result_type(np.float32, *{array.dtype for array in arrays}))
        if not in_range(frames):
            for index, array in enumerate(arrays):
                frames_of(array, f"template {index}")

        # A median is one of the values, so whole numbers stay whole and their ties stay ties.
        sample = frames[:: math.ceil(len(frames) / _CENTRE_SAMPLE)]
        self._centre = np.sort(sample, axis=0)[len(sample) // 2]
        frames -= self._centre

        sizes = np.array([len(array) for array in arrays])
        order = np.argsort(sizes, kind="stable")
        self.slots = np.argsort(order)  # each template's lane, counted through all the blocks
        # Spare lanes repeat the last template and spare columns a template's last frame; no result reads them.
        members = order[np.minimum(np.arange(_round_up(len(order), LANES)), len(order) - 1)].reshape(-1, LANES)
        self.lengths = sizes[members].astype(np.float32).ravel()  # by lane, and 0 for a spare one
        self.lengths[len(order) :] = 0
        self.columns = sizes[members[:, -1]].astype(np.int64)  # by block
        self.starts = np.cumsum([0, *self.columns], dtype=np.int64)  # each block's first column, then their total

        self.cells = _aligned(int(self.starts[-1]) * (self.channels + 1) * LANES)
        cells = self.cells.reshape(-1, self.channels + 1, LANES)
        first_frames = np.cumsum(sizes) - sizes
        for block, start, columns in zip(members, self.starts[:-1], self.columns, strict=True):
            picked = first_frames[block] + np.minimum(np.arange(columns)[:, None], sizes[block] - 1)
            cells[start : start + columns, :-1] = frames.take(picked, axis=0).transpose(0, 2, 1)
        np.einsum("jcl,jcl->jl", cells[:, :-1], cells[:, :-1], out=cells[:, -1])

    def query(self, frames: Doubles) -> Floats:
        """Frames like the templates', flattened, and filled up to whole tiles."""
        match_channels(frames.shape[1], "the query", self.channels, "the bank")
        padded = np.zeros((_round_up(len(frames), TILE), self.channels + 1), np.float32)
        values = padded[:, :-1]
        values[: len(frames)] = frames - self._centre
        values[len(frames) :] = values[len(frames) - 1]
        np.einsum("ic,ic->i", values, values, out=padded[:, -1])
        return padded.ravel()

    def workspace(self, table: Table) -> tuple[tuple[int, int, int, int], Floats]:
        """One thread's rows: two constant ones, a ring of costs and a ring of frame distances.

        The shape is the margin at each end of a row in cells, a row's size in floats, and the rings' sizes in rows.
        """
        down, across = table.span
        reach = max(down, across)
        stride = (int(self.columns[-1]) + 2 * reach) * LANES
        cost_rows, local_rows = down + 1, _round_up(TILE + table.lookback, TILE)
        return (reach, stride, cost_rows, local_rows), _aligned((2 + cost_rows + local_rows) * stride)


def _round_up(count: int, unit: int) -> int:
    return math.ceil(count / unit) * unit


def _aligned(count: int) -> Floats:
    """Uninitialised floats that start on a cache line, so that no vector straddles two."""
    spare = np.empty(count + _CACHE_LINE // 4, np.float32)
    return spare[-spare.ctypes.data % _CACHE_LINE // 4 :][:count]
