"""Makes one pattern of several takes."""

from collections.abc import Sequence

import numpy as np

from koefude import dp
from koefude.arrays import Doubles, Floats


def mutual_distances(takes: Sequence[Floats]) -> Doubles:
    """Takes x takes, by symmetric DP."""
    distances = np.zeros((len(takes), len(takes)))
    for row, take in enumerate(takes):
        for column in range(row):
            distances[row, column] = distances[column, row] = dp.align(take, takes[column]).distance
    return distances


def average(takes: Sequence[Floats]) -> Floats:
    """Average along the best DP paths to the most central take, which gives the result its timing."""
    if len(takes) == 1:
        return takes[0]
    centre = takes[int(mutual_distances(takes).sum(axis=1).argmin())]
    total = np.zeros(centre.shape)
    for take in takes:
        found = dp.align(centre, take, pattern="symmetric_p1", metric="cityblock")
        if not np.isfinite(found.distance):
            found = dp.align(centre, take, metric="cityblock")
        frames, matched = found.path.T
        np.add.at(total, frames, take[matched] / np.bincount(frames)[frames, None])
    return np.asarray(total / len(takes), np.float32)
