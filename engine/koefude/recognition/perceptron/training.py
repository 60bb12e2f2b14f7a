"""Error-correction learning on patterns that DP has warped into their hardest form."""

import numpy as np

from koefude.arrays import Floats, Ints
from koefude.compiling import kernel
from koefude.errors import KoefudeError

MARGIN = 1.0  # by which a pattern's own discriminant must beat every other
_RATE = 0.3
_PASSES = 60  # fixed, since warps may make two classes overlap, and then the errors never end
_AVERAGED = 30  # the last passes


def train(patterns: Floats, classes: Ints, reach: int) -> Floats:
    """Weights, frames x channels x classes, from patterns x frames x channels of about unit length.

    `classes` count from 0. No frame is moved by more than `reach` frames.
    """
    if not isinstance(reach, int) or reach < 0:
        raise KoefudeError(f"The reach can't be {reach!r}. Give a whole number of frames, 0 or more.")
    patterns = np.ascontiguousarray(patterns, np.float32)
    weights = np.zeros((*patterns.shape[1:], classes.max() + 1), np.float32)
    total = np.zeros_like(weights)
    shuffler = np.random.default_rng(0)
    for remaining in reversed(range(_PASSES)):
        _correct(weights, patterns, classes, shuffler.permutation(len(patterns)), min(reach, patterns.shape[1]))
        if remaining < _AVERAGED:
            total += weights
    return np.asarray(total / _AVERAGED, np.float32)


@kernel(fastmath={"contract"})
def hardest_form(weights: Floats, pattern: Floats, own: int, reach: int) -> tuple[float, int, Ints]:
    """The least lead of the class `own` over a rival under any warp, that rival, and the frame put at each place.

    A warp keeps both ends, and moves on by 0, 1 or 2 frames from one place to the next. With no rival the lead is
    infinite.
    """
    frames, channels, count = weights.shape
    # By place, the frame's offset from it, and rival. Offsets begin at `1 - zero`, between two borders of infinity.
    zero = reach + 1
    leads = np.full((frames, 2 * zero + 1, count), np.inf, np.float32)
    scores = np.empty(count, np.float32)
    for place in range(frames):
        span = min(reach, place, frames - 1 - place)
        for offset in range(zero - span, zero + span + 1):
            scores[:] = 0
            for channel in range(channels):
                value = pattern[place + offset - zero, channel]
                for rival in range(count):
                    scores[rival] += weights[place, channel, rival] * value
            mine = scores[own]
            for rival in range(count):
                leads[place, offset, rival] = mine - scores[rival]
            if place:
                before = leads[place - 1]
                for rival in range(count):
                    least = min(before[offset - 1, rival], before[offset, rival], before[offset + 1, rival])
                    leads[place, offset, rival] += least

    worst, lead = own, np.inf
    for rival in range(count):
        if rival != own and leads[frames - 1, zero, rival] < lead:
            worst, lead = rival, leads[frames - 1, zero, rival]
    warp, offset = np.zeros(frames, np.int64), zero
    for place in range(frames - 1, 0, -1):
        warp[place] = place + offset - zero
        for neighbour in (offset - 1, offset + 1):  # on a tie the pace stays even
            if leads[place - 1, neighbour, worst] < leads[place - 1, offset, worst]:
                offset = neighbour
    return lead, worst, warp


@kernel()
def _correct(weights: Floats, patterns: Floats, classes: Ints, order: Ints, reach: int) -> None:
    """One pass over the patterns."""
    for index in order:
        pattern, own = patterns[index], classes[index]
        lead, rival, warp = hardest_form(weights, pattern, own, reach)
        if lead < MARGIN:
            for place in range(len(warp)):
                for channel in range(pattern.shape[1]):
                    step = _RATE * pattern[warp[place], channel]
                    weights[place, channel, own] += step
                    weights[place, channel, rival] -= step
