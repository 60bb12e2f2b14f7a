"""The loops of the model's network, an LSTM that reads a sentence character by character. Costs are in nats.

Its sums are of integers, so they are quick, and the weights are used where they lie in the file.
"""

import numpy as np
from numpy.typing import NDArray

from koefude.arrays import Floats
from koefude.compiling import kernel
from koefude.language.model.file import NetworkWeights

_LARGEST = 16_000  # of a vector's integers; 127 times that, a thousand times over, fits in 32 bits


def blank_state(network: NetworkWeights) -> Floats:
    """A state is the cells, their outputs, the vector of the expected character, and the log of the softmax's sum."""
    dimensions, width = network.expect.shape
    return np.zeros(2 * width + dimensions + 1, np.float32)


@kernel(fastmath=True)
def _add_product(matrix: NDArray[np.int8], scales: Floats, vector: Floats, sums: Floats) -> None:
    """Each row of the matrix has a scale. Four are taken together, so that the vector is loaded once for them."""
    unit = np.float32((np.abs(vector).max() + 1e-9) / _LARGEST)
    whole = np.rint(vector / unit).astype(np.int16)
    for row in range(0, len(matrix), 4):
        first, second, third, fourth = matrix[row], matrix[row + 1], matrix[row + 2], matrix[row + 3]
        a = b = c = d = np.int32(0)
        for at in range(len(whole)):
            a = np.int32(a + np.int32(first[at]) * np.int32(whole[at]))
            b = np.int32(b + np.int32(second[at]) * np.int32(whole[at]))
            c = np.int32(c + np.int32(third[at]) * np.int32(whole[at]))
            d = np.int32(d + np.int32(fourth[at]) * np.int32(whole[at]))
        for more, total in enumerate((a, b, c, d)):
            sums[row + more] += np.float32(total) * unit * scales[row + more]


@kernel(fastmath=True, inline="always")
def _exp(power: np.float32) -> np.float32:
    """Within a part in 10,000 where it matters. The C library's would keep a loop from using vectors."""
    x = min(max(power, np.float32(-30)), np.float32(30)) * np.float32(1 / 64)
    y = np.float32(1) + x * (np.float32(1) + x * (np.float32(1 / 2) + x * (np.float32(1 / 6) + x * np.float32(1 / 24))))
    y *= y
    y *= y
    y *= y
    y *= y
    y *= y
    return y * y


@kernel(fastmath=True)
def _normalised(vector: NDArray[np.int8]) -> Floats:
    values = vector.astype(np.float32)
    values /= np.sqrt(np.sum(values * values) / np.float32(len(values)))
    return values


@kernel()
def _pair_row(network: NetworkWeights, first: int, second: int) -> int:
    key = first * len(network.letters) + second
    row = int(np.searchsorted(network.pair_keys, key))
    return row if row < len(network.pair_keys) and network.pair_keys[row] == key else 0


@kernel(fastmath=True)
def state_after(network: NetworkWeights, state: Floats, last: int, symbol: int) -> Floats:
    """`last` is the symbol that led to `state`."""
    width = network.expect.shape[1]
    one, two = np.float32(1), np.float32(2)
    pair = network.pairs[_pair_row(network, last, symbol)]
    given = np.concatenate((_normalised(network.letters[symbol]), _normalised(pair)))
    gates, following = network.biases.copy(), np.zeros_like(state)
    _add_product(network.read, network.read_scales, given, gates)
    _add_product(network.recall, network.recall_scales, state[width : 2 * width], gates)
    gates[2 * width : 3 * width] *= two  # a hyperbolic tangent is a stretched logistic function
    for at in range(len(gates)):
        gates[at] = one / (one + _exp(-gates[at]))
    taken, kept, news, shown = gates[:width], gates[width:], gates[2 * width :], gates[3 * width :]
    outputs, expected = following[width : 2 * width], following[2 * width : -1]
    for at in range(width):
        following[at] = cell = kept[at] * state[at] + taken[at] * (two * news[at] - one)
        outputs[at] = shown[at] * (two / (one + _exp(-two * cell)) - one)
    _add_product(network.expect, network.expect_scales, outputs, expected)
    scores = network.priors.copy()
    _add_product(network.letters, network.letters_scales, expected, scores)
    best, total = scores.max(), np.float32(0)
    for at in range(len(scores)):
        total += _exp(scores[at] - best)
    following[-1] = best + np.log(total)
    return following


@kernel(fastmath=True)
def cost_of(network: NetworkWeights, state: Floats, symbol: int) -> float:
    """Of that character's coming next."""
    letter, expected = network.letters[symbol], state[-1 - network.letters.shape[1] :]
    total = np.float32(0)
    for at in range(len(letter)):
        total += np.float32(letter[at]) * expected[at]
    return float(state[-1] - total * network.letters_scales[symbol] - network.priors[symbol])
