"""Fits a last layer on the encoder to one person's takes. It takes a fraction of a second, so it is never stored."""

from collections.abc import Sequence

import numpy as np

from koefude.arrays import Floats, Ints
from koefude.recognition.network.adaptation import sounds_like
from koefude.recognition.network.classes import HALVES, MEMBERSHIP, SHARPNESS
from koefude.recognition.network.encoder import WIDTH, Encoder, Encoding
from koefude.recognition.network.layers import softmax, unit

# In the encoder's own scores, which are too sure for a voice that it has not heard. There is less where the voice's
# sounds mostly stand for other syllables, since the encoder must then guess which they are.
_ORDINARY_SHARES, _TRUST = (0.2, 0.6), (0.3, 0.55)
_PULL = 0.03  # towards them: the weight of the layer's squared size in the loss
_LEAST_SPREAD = 0.05  # of a feature over the takes
_OWN, _STRANGE_OWN = 0.2, 3.0  # what a class has beyond its parts, and how much more if those are only guessed
_STEPS, _MOMENTUM = 150, 0.9


class FittedLayer:
    """A logistic regression on the encoder's pooled frames, which corrects the encoder's scores.

    Syllables share weights as they share parts: the consonant's in the first half of the pools, and the vowel's in the
    second. It is solved in the space of the takes, which is far smaller than that of the features. Only the classes
    that have takes compete, so the others are not unlearned.
    """

    def __init__(self, encoder: Encoder, takes: Sequence[Encoding], classes: Ints) -> None:
        known, answers = np.unique(classes, return_inverse=True)
        targets = (answers[:, None] == np.arange(len(known))).astype(np.float32)
        directions, parts = np.array([take.direction for take in takes]), encoder.parts
        heard = SHARPNESS * (targets / targets.sum(axis=0)).T @ directions @ unit(MEMBERSHIP @ parts).T
        ordinary = np.eye(len(MEMBERSHIP), dtype=np.float32)  # which ordinary syllables each class sounds like
        ordinary[known] = sounds_like(heard, known)
        trust = float(np.interp(ordinary[known, known].mean(), _ORDINARY_SHARES, _TRUST))
        self._classes = trust * SHARPNESS * unit(ordinary @ MEMBERSHIP @ parts)

        pools = _pools_of(takes)
        self._mean, self._spread = pools.mean(axis=0), pools.std(axis=0) + np.float32(_LEAST_SPREAD)
        self._takes = self._features(pools)
        sharing = np.array([ordinary[known] @ half @ (ordinary @ half).T for half in HALVES])
        sharing[:, np.arange(len(known)), known] += _OWN + _STRANGE_OWN * (1 - ordinary[known, known])
        likeness, start = self._takes @ self._takes.transpose(0, 2, 1), directions @ self._classes[known].T
        self._weights = _solve(likeness, sharing[:, :, known], start, targets) @ sharing
        self.take_scores: Floats = directions @ self._classes.T + (likeness @ self._weights).sum(axis=0)

    def scores(self, sound: Encoding) -> Floats:
        """For each class: log-probabilities, but for a constant."""
        likeness = self._features(_pools_of([sound])) @ self._takes.transpose(0, 2, 1)
        return np.asarray(self._classes @ sound.direction + (likeness @ self._weights).sum(axis=0)[0])

    def _features(self, pools: Floats) -> Floats:
        """Halves x sounds x features, in which every pool counts the same."""
        standard = unit((pools - self._mean) / self._spread).reshape(len(pools), len(HALVES), -1)
        return np.ascontiguousarray(unit(standard).transpose(1, 0, 2))


def _pools_of(sounds: Sequence[Encoding]) -> Floats:
    """Sounds x pools x layers x WIDTH."""
    return np.array([[sound.early, sound.pooled] for sound in sounds]).reshape(len(sounds), 2, -1, WIDTH).swapaxes(1, 2)


def _solve(likeness: Floats, sharing: Floats, start: Floats, targets: Floats) -> Floats:
    """Takes x classes, by Nesterov's descent on the scores: `start`, and each half's `likeness @ weights @ sharing`."""
    halves = zip(likeness, sharing - sharing.mean(axis=1, keepdims=True), strict=True)
    curvature = 0.12 * sum(_largest_root(takes) * _largest_root(classes) for takes, classes in halves) + 1
    weights, velocity = np.zeros_like(targets), np.zeros_like(targets)
    for _ in range(_STEPS):
        ahead = weights + _MOMENTUM * velocity
        slope = softmax(start + (likeness @ ahead @ sharing).sum(axis=0)) - targets + _PULL * ahead
        velocity = _MOMENTUM * velocity - slope / curvature
        weights += velocity
    return weights


def _largest_root(matrix: Floats) -> float:
    """By power iteration, which is close enough for the size of a step."""
    vector = np.random.default_rng(0).standard_normal(len(matrix), np.float32)
    for _ in range(20):
        vector = matrix @ unit(vector)
    return float(np.linalg.norm(vector))
