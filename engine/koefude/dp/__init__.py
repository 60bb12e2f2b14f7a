"""DP matching (dynamic time warping): `align` for one pair and its path, `Bank` for one query against many."""

from koefude.dp.alignment import align, align_costs, frame_distances
from koefude.dp.bank import Bank
from koefude.dp.detours import best_paths
from koefude.dp.grid import Alignment
from koefude.dp.metrics import METRICS, Metric, mahalanobis, pwlr, weighted_cepstral
from koefude.dp.patterns import PATTERNS, Pattern

__all__ = [
    "METRICS",
    "PATTERNS",
    "Alignment",
    "Bank",
    "Metric",
    "Pattern",
    "align",
    "align_costs",
    "best_paths",
    "frame_distances",
    "mahalanobis",
    "pwlr",
    "weighted_cepstral",
]
