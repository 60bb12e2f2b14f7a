"""Lays a chain of straight segments, of fixed directions and free lengths, over a mesh so that it gains most."""

import numpy as np

from koefude.arrays import Doubles, Ints
from koefude.compiling import kernel

# One step in each direction as (x, y), with y downwards. Opposite directions stand half the table apart.
DIRECTIONS = {
    "E": (1, 0), "ESE": (2, 1), "SE": (1, 1), "SSE": (1, 2),
    "S": (0, 1), "SSW": (-1, 2), "SW": (-1, 1), "WSW": (-2, 1),
    "W": (-1, 0), "WNW": (-2, -1), "NW": (-1, -1), "NNW": (-1, -2),
    "N": (0, -1), "NNE": (1, -2), "NE": (1, -1), "ENE": (2, -1),
}  # fmt: skip
STEPS = np.array(list(DIRECTIONS.values()), np.int64)
AXES = len(STEPS) // 2


def fit_chain(gains: Doubles, directions: Ints, homes: Doubles, stiffness: float) -> tuple[float, Ints]:
    """The greatest match, and the joints (segments + 1, 2) that give it, as (x, y).

    A step along axis `direction % AXES` gains its length times the mean of `gains` (AXES, height, width) at its ends.
    A segment has any number of steps, or none. A joint loses `stiffness` times its squared distance from its home.
    """
    if gains.ndim != 3 or len(gains) != AXES or not gains.size or homes.shape != (len(directions) + 1, 2):
        raise ValueError("A chain needs a plane of gains for each axis, and a home for each joint.")
    return _fit(gains, directions % len(STEPS), homes, stiffness, STEPS)


@kernel()
def _fit(gains: Doubles, directions: Ints, homes: Doubles, stiffness: float, steps: Ints) -> tuple[float, Ints]:
    axes, height, width = gains.shape
    best = np.zeros((height, width))  # of the chains whose latest joint is here
    taken = np.zeros((len(homes), height, width), np.int16)  # steps in the segment that ends at this joint
    for joint in range(len(homes)):
        if joint:
            direction = directions[joint - 1]
            dx, dy, gain = steps[direction, 0], steps[direction, 1], gains[direction % axes]
            half_step = np.hypot(dx, dy) / 2
            for row in range(abs(dy), height):
                y = row if dy >= 0 else height - 1 - row
                for column in range(abs(dx), width):
                    x = column if dx >= 0 else width - 1 - column
                    longer = best[y - dy, x - dx] + half_step * (gain[y - dy, x - dx] + gain[y, x])
                    if longer > best[y, x]:
                        best[y, x] = longer
                        taken[joint, y, x] = taken[joint, y - dy, x - dx] + 1
        for y in range(height):
            for x in range(width):
                best[y, x] -= stiffness * ((x - homes[joint, 0]) ** 2 + (y - homes[joint, 1]) ** 2)
    y, x = divmod(int(np.argmax(best)), width)
    match = best[y, x]
    joints = np.empty((len(homes), 2), np.int64)
    for joint in range(len(homes) - 1, -1, -1):
        joints[joint, 0], joints[joint, 1] = x, y
        if joint:
            count, direction = taken[joint, y, x], directions[joint - 1]
            x, y = x - count * steps[direction, 0], y - count * steps[direction, 1]
    return match, joints
