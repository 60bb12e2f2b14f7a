"""Matching that warps time and frequency together (Yamada, Uchida and Sakoe, 1998)."""

import math
from dataclasses import dataclass

import numpy as np

from koefude.arrays import Floats, Ints
from koefude.dp.checks import in_range, whole_number
from koefude.dp.frequency_warp_kernels import MOST_BANDS, continuous_total, independent_total, local_costs

_EDGE_SHARE = 40 / 200  # of the beam at the window's edge, against its middle


@dataclass(frozen=True)
class Warp:
    """Distances between spectrograms, each frames x bands x channels, as the mean cost of a frame of the query.

    Both ends of both axes are free within the windows. Raises ValueError on empty, unlike or non-finite input.
    """

    shift_penalty: float = 0.0  # for each band by which a band is moved
    step_penalty: float = 0.0  # for each band of the template that is skipped or repeated
    window: int = 4  # frames about the diagonal

    def independent(self, query: Floats, template: Floats) -> float:
        """Each frame's bands are warped by themselves. It is exact, and never more than `continuous`."""
        return independent_total(*self._plane(query, template), float(self.step_penalty)) / len(query)

    def continuous(self, query: Floats, template: Floats, beam: int = 1000, beam_control: bool = True) -> float:
        """A band's shift differs by at most 1 from the frame before. The best that the beam finds."""
        costs, firsts, stride = self._plane(query, template)
        widths = self._widths(firsts, len(template), whole_number(beam, "beam", 1), beam_control)
        total = continuous_total(costs, firsts, stride, float(self.step_penalty), widths, bool(beam_control))
        return total / len(query)

    def _plane(self, query: Floats, template: Floats) -> tuple[Floats, Ints, int]:
        query, template = (np.array(side, np.float32, order="C") for side in (query, template))
        if query.ndim != 3 or query.shape[1:] != template.shape[1:] or query.shape[1] > MOST_BANDS:
            raise ValueError(f"the shapes are {query.shape} and {template.shape}: give up to {MOST_BANDS} like bands")
        if not all(side.size and in_range(side) for side in (query, template)):
            raise ValueError("a spectrogram is empty or holds NaN or infinity: give at least one finite frame")
        window, slope = whole_number(self.window, "window", 0), len(template) / len(query)
        firsts = ((np.arange(len(query)) + 0.5) * slope).astype(np.int64) - window
        stride = max(2, math.ceil(slope))  # steps of 2 would not keep up with a template over twice as long
        return local_costs(query, template, firsts, 2 * window + 1, float(self.shift_penalty)), firsts, stride

    def _widths(self, firsts: Ints, length: int, beam: int, beam_control: bool) -> Ints:
        """Frames x slots. Under beam control, a bell over the template frames that exist, each with 1 or more."""
        offsets = np.arange(-self.window, self.window + 1)
        if not beam_control:
            return np.tile(beam * (offsets == 0), (len(firsts), 1))
        theirs = firsts[:, None] + self.window + offsets
        bell = _EDGE_SHARE ** (offsets / max(self.window, 1)) ** 2 * ((theirs >= 0) & (theirs < length))
        return np.asarray(np.maximum(beam * bell / bell.sum(axis=1, keepdims=True), 1), np.int64)
