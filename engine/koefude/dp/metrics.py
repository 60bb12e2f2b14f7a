"""Frame distances as data: a transform of each frame, and what the kernels then add up over the channels."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from koefude.arrays import Doubles
from koefude.dp import spectral
from koefude.dp.checks import LARGEST, frames_of, in_range, match_channels

Transform = Callable[[Doubles, bool], Doubles]  # of frames, and whether they are the input's

_HEAVIEST = 1e3  # a greater weight on PWLR's powers would drown the spectra's shapes in float32
_SINGULAR = 1e-12  # the least eigenvalue of a correlation matrix that is more than rounding


@dataclass(frozen=True, eq=False)
class Metric:
    """A frame distance with parameters. Make one with `pwlr`, `weighted_cepstral` or `mahalanobis`."""

    _squared: bool = True  # sum squared differences, or else absolute ones
    _rooted: bool = False  # take the sum's square root
    _product: bool = False  # instead, the frames are powers, and the transform gives factors as `spectral` does
    _transform: Transform | None = None


def transformed(frames: Doubles, metric: Metric, name: str, is_input: bool) -> Doubles:
    if metric._transform is None:
        return frames
    if metric._product:
        spectral.check_powers(frames, name)
    result = np.ascontiguousarray(metric._transform(frames, is_input))
    if not metric._product and not in_range(result):
        raise ValueError(f"{name} goes beyond {LARGEST:g} when scaled: give variances that suit the frames")
    return result


def pwlr(weight: float) -> Metric:
    """WLR + weight * (p/q + q/p - 2), for power spectra whose means are p and q.

    >>> from koefude import dp
    >>> round(dp.align([[1, 3]], [[2, 6]], "plain", metric=dp.pwlr(0.1)).cost, 6)
    0.05
    """
    if not (isinstance(weight, Real) and 0 <= weight <= _HEAVIEST):
        raise ValueError(f"the weight is {weight!r}: give a number from 0 to {_HEAVIEST:g}")
    return Metric(_product=True, _transform=partial(spectral.power_weighted_wlr, float(weight)))


def weighted_cepstral(variances: ArrayLike) -> Metric:
    """The LPC cepstral distance, with each squared term divided by its coefficient's variance.

    `variances` has one for each channel, as `cepstra.var(axis=0)` does; that of c0 is not used.

    >>> from koefude import dp
    >>> dp.align([[7, 0, 0]], [[9, 6, 4]], "plain", metric=dp.weighted_cepstral([1, 4, 1])).cost
    5.0
    """
    values = frames_of(variances, "the list of variances")
    if values.shape[1] != 1 or len(values) < 2 or values[1:].min() <= 0:
        raise ValueError("the variances are unusable: give a flat list from c0 on, with c1 and all after it above 0")
    whitening = np.diag(values[1:, 0] ** -0.5)
    return _whitened(np.vstack([np.zeros(len(whitening)), whitening]), "the list of variances")


def mahalanobis(covariance: ArrayLike) -> Metric:
    """The Euclidean distance after whitening by a covariance, channels x channels.

    >>> from koefude import dp
    >>> round(dp.align([[0, 0]], [[3, 3]], "plain", metric=dp.mahalanobis([[5, 3], [3, 5]])).cost, 6)
    1.5
    """
    matrix = frames_of(covariance, "the covariance")
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the covariance has the shape {np.shape(covariance)}: give channels x channels")
    if matrix.diagonal().min() <= 0:
        raise ValueError("the covariance is singular or has a negative variance: drop the channels that never vary")
    # Judged as correlations, so that the channels' units do not matter.
    deviations = np.sqrt(matrix.diagonal())
    correlations = matrix / np.outer(deviations, deviations)
    if not np.allclose(correlations, correlations.T, atol=1e-6):
        raise ValueError("the covariance is not symmetric: compute it with numpy.cov(frames, rowvar=False)")
    values, vectors = np.linalg.eigh(correlations)
    if values[0] < _SINGULAR:
        raise ValueError(
            "the covariance is singular or not positive definite: use more frames, or add a little to its diagonal"
        )
    return _whitened(vectors / np.sqrt(values) / deviations[:, None], "the covariance")


def _whitened(whitening: Doubles, name: str) -> Metric:
    return Metric(_rooted=True, _transform=partial(_whiten, whitening, name))


def _whiten(whitening: Doubles, name: str, frames: Doubles, is_input: bool) -> Doubles:
    match_channels(frames.shape[1], "a frame", len(whitening), name)
    return frames @ whitening


def _without_c0(cepstra: Doubles, is_input: bool) -> Doubles:
    if cepstra.shape[1] < 2:
        raise ValueError("a frame holds only c0, which the cepstral distance leaves out: give two channels or more")
    return cepstra[:, 1:]


_METRICS = {
    "euclidean": Metric(_rooted=True),
    "sqeuclidean": Metric(),
    "cityblock": Metric(_squared=False),
    "itakura_saito": Metric(_product=True, _transform=spectral.itakura_saito),
    "cosh": Metric(_product=True, _transform=spectral.cosh),
    "wlr": Metric(_product=True, _transform=spectral.wlr),
    "lpc_cepstral": Metric(_rooted=True, _transform=_without_c0),
}
METRICS = tuple(_METRICS)


def metric_of(metric: str | Metric) -> Metric:
    if isinstance(metric, Metric):
        return metric
    if not isinstance(metric, str) or metric not in _METRICS:
        raise ValueError(
            f"unknown metric {metric!r}: choose from {', '.join(METRICS)}, "
            "or call dp.pwlr, dp.weighted_cepstral or dp.mahalanobis"
        )
    return _METRICS[metric]
