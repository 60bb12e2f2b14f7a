"""DP matching (dynamic time warping): `align` for one pair and its path, `Bank` for one query against many."""

from koefude.dp.alignment import Alignment, align
from koefude.dp.bank import Bank
from koefude.dp.metrics import METRICS
from koefude.dp.patterns import PATTERNS, Pattern

__all__ = ["METRICS", "PATTERNS", "Alignment", "Bank", "Pattern", "align"]
