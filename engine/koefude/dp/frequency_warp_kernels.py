"""The loops of time-frequency warping. They check nothing: call them through `frequency_warp`.

`costs` is frames x slots x bands x shifts. Slot w of frame i stands for template frame `firsts[i] + w`, and shift s
matches band b with the template's band `b + s - REACH`. What lies outside the template costs infinity.
"""

import numpy as np

from koefude.arrays import Floats, Ints
from koefude.compiling import kernel

REACH = 2  # bands
SHIFTS = 2 * REACH + 1
_BITS, _MASK = 3, 7  # of a shift in a code
MOST_BANDS = 63 // _BITS
_BINS = 64


@kernel(fastmath={"reassoc"})
def local_costs(query: Floats, template: Floats, firsts: Ints, slots: int, shift_penalty: float) -> Floats:
    frames, bands, channels = query.shape
    costs = np.full((frames, slots, bands, SHIFTS), np.inf, np.float32)
    for frame in range(frames):
        for theirs in range(max(firsts[frame], 0), min(firsts[frame] + slots, len(template))):
            for band in range(bands):
                for other in range(max(band - REACH, 0), min(band + REACH + 1, bands)):
                    cost = np.float32(shift_penalty * abs(other - band))
                    for channel in range(channels):
                        cost += abs(query[frame, band, channel] - template[theirs, other, channel])
                    costs[frame, theirs - firsts[frame], band, other - band + REACH] = cost
    return costs


@kernel()
def independent_total(costs: Floats, firsts: Ints, stride: int, step_penalty: float) -> float:
    """A DP over the bands of each pair of frames, inside a DP over time."""
    frames, slots, bands, _ = costs.shape
    before, totals = np.zeros(slots), np.zeros(slots)
    column = np.full(SHIFTS + 1, np.inf)
    for frame in range(frames):
        moved = firsts[frame] - firsts[max(frame - 1, 0)]
        for slot in range(slots):
            least = np.inf
            for source in range(max(slot + moved - stride, 0), min(slot + moved + 1, slots)):
                least = min(least, before[source])
            column[:SHIFTS] = least
            for band in range(bands):
                lower = np.inf
                for shift in range(SHIFTS):
                    same = column[shift]
                    bent = min(lower, column[shift + 1]) + step_penalty
                    column[shift] = min(same, bent) + costs[frame, slot, band, shift]
                    lower = same
            totals[slot] = column.min()
        before, totals = totals, before
    return float(before.min())


@kernel()
def continuous_total(
    costs: Floats, firsts: Ints, stride: int, step_penalty: float, widths: Ints, controlled: bool
) -> float:
    """Beam search, a band at a time. Frame i keeps `widths[i, w]` hypotheses in slot w, or else their sum among all.

    A hypothesis is a score and a code that holds the latest shift of every band, the oldest in the lowest bits. Each
    slot's hypotheses stay sorted by code, so those with the same future are neighbours and merge without hashing.
    """
    frames, slots, bands, _ = costs.shape
    most = widths.sum(axis=1).max()
    room = SHIFTS * most  # a slot inherits at most the whole beam, and each hypothesis has at most SHIFTS children
    codes, scores = np.zeros((slots, room), np.int64), np.zeros((slots, room), np.float32)
    old_codes, old_scores = codes.copy(), scores.copy()
    counts, old_counts = np.ones(slots, np.int64), np.ones(slots, np.int64)
    young_codes, young_scores = np.empty((SHIFTS, most + 1), np.int64), np.empty((SHIFTS, most + 1), np.float32)
    pool = np.empty(room, np.float32)
    for frame in range(frames):
        if frame:
            codes, old_codes, scores, old_scores = old_codes, codes, old_scores, scores
            counts, old_counts = old_counts, counts
            moved = firsts[frame] - firsts[frame - 1]
            for slot in range(slots):
                low, high = max(slot + moved - stride, 0), min(slot + moved + 1, slots)
                counts[slot] = _merge(
                    old_codes[low:high], old_scores[low:high], old_counts[low:high], codes[slot], scores[slot]
                )
        for band in range(bands):
            for slot in range(slots):
                counts[slot] = _extend(
                    codes[slot], scores[slot], counts[slot], costs[frame, slot, band], step_penalty,
                    _BITS * (bands - 1), frame == 0, band == 0, young_codes, young_scores,
                )  # fmt: skip
                if controlled:
                    one = slice(slot, slot + 1)
                    _prune(codes[one], scores[one], counts[one], widths[frame, slot], pool)
            if not controlled:
                if len(pool) < counts.sum():
                    pool = np.empty(2 * counts.sum(), np.float32)
                _prune(codes, scores, counts, widths[frame].sum(), pool)
    least = np.inf
    for slot in range(slots):
        for index in range(counts[slot]):
            least = min(least, scores[slot, index])
    return least


@kernel()
def _merge(codes: Ints, scores: Floats, counts: Ints, into_codes: Ints, into_scores: Floats) -> int:
    """Several sorted rows into one, with the best score of each code."""
    heads, count = np.zeros(len(counts), np.int64), 0
    while True:
        chosen, code = -1, 0
        for row in range(len(counts)):
            if heads[row] < counts[row] and (chosen < 0 or codes[row, heads[row]] < code):
                chosen, code = row, codes[row, heads[row]]
        if chosen < 0:
            return count
        score = scores[chosen, heads[chosen]]
        heads[chosen] += 1
        if count and into_codes[count - 1] == code:
            into_scores[count - 1] = min(into_scores[count - 1], score)
        else:
            into_codes[count], into_scores[count] = code, score
            count += 1


@kernel()
def _extend(
    codes: Ints, scores: Floats, count: int, costs: Floats, step_penalty: float,
    top: int, first_frame: bool, first_band: bool, young_codes: Ints, young_scores: Floats,
) -> int:  # fmt: skip
    """Replaces the hypotheses by their children in the next band, and returns how many those are."""
    sizes = np.zeros(SHIFTS, np.int64)
    penalty = np.float32(0.0 if first_band else step_penalty)
    for index in range(count):
        code = codes[index]
        earlier, below = code & _MASK, code >> top
        low, high = 0, SHIFTS - 1
        if not first_frame:
            low, high = max(low, earlier - 1), min(high, earlier + 1)
        if not first_band:
            low, high = max(low, below - 1), min(high, below + 1)
        for shift in range(low, high + 1):
            score = scores[index] + costs[shift] + penalty * np.float32(shift != below)
            child, size = code >> _BITS | shift << top, sizes[shift]
            if size and young_codes[shift, size - 1] == child:
                young_scores[shift, size - 1] = min(young_scores[shift, size - 1], score)
            else:
                young_codes[shift, size], young_scores[shift, size] = child, score
                sizes[shift] = size + 1
    count = 0
    for shift in range(SHIFTS):
        if costs[shift] < np.inf:
            for index in range(sizes[shift]):
                codes[count], scores[count] = young_codes[shift, index], young_scores[shift, index]
                count += 1
    return count


@kernel()
def _prune(codes: Ints, scores: Floats, counts: Ints, width: int, pool: Floats) -> None:
    """Keeps the best `width` hypotheses of all the rows, in their order."""
    size = 0
    for row in range(len(counts)):
        for index in range(counts[row]):
            pool[size] = scores[row, index]
            size += 1
    if size <= width:
        return
    limit, ties = _select(pool, size, width)
    for row in range(len(counts)):
        kept = 0
        for index in range(counts[row]):
            score = scores[row, index]
            codes[row, kept], scores[row, kept] = codes[row, index], score
            kept += int(score < limit)
            if score == limit and ties:
                kept, ties = kept + 1, ties - 1
        counts[row] = kept


@kernel(fastmath=True)
def _select(pool: Floats, size: int, rank: int) -> tuple[float, int]:
    """The `rank`th least of `pool[:size]`, which it spoils, and how many of the least `rank` equal that.

    It narrows down by histograms, where a quickselect would mispredict every other branch.
    """
    tally = np.empty(_BINS + 1, np.int64)
    while True:
        low = high = pool[0]
        for index in range(size):
            low, high = min(low, pool[index]), max(high, pool[index])
        if low == high:
            return low, rank
        scale = _BINS / np.float64(high - low)
        tally[:] = 0
        for index in range(size):
            tally[int((pool[index] - low) * scale)] += 1
        chosen = 0
        while tally[chosen] < rank:
            rank -= tally[chosen]
            chosen += 1
        kept = 0
        for index in range(size):
            pool[kept] = score = pool[index]
            kept += int(int((score - low) * scale) == chosen)
        size = kept
