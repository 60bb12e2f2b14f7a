"""Frame distances as data: what the kernels add up over the channels, and what they do with the sum."""

from typing import NamedTuple


class Metric(NamedTuple):
    squared: bool  # sum squared differences, or else absolute ones
    rooted: bool  # take the sum's square root


_METRICS = {
    "euclidean": Metric(squared=True, rooted=True),
    "sqeuclidean": Metric(squared=True, rooted=False),
    "cityblock": Metric(squared=False, rooted=False),
}
METRICS = tuple(_METRICS)


def metric_of(name: str) -> Metric:
    if name not in METRICS:
        raise ValueError(f"unknown metric {name!r}: choose from {', '.join(METRICS)}")
    return _METRICS[name]
