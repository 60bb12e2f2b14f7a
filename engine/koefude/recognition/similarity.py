"""From distances to pruned candidates."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from koefude.arrays import Doubles
from koefude.recognition.candidates import MOST_CANDIDATES, PRUNE_ABOVE, Candidate, Ranking
from koefude.recognition.recognizer import Template

MOST_RANKED = 12
_PRUNING_COST = 3.2  # the log-odds that stand at the pruning threshold
_COST_PER_LOG_SIMILARITY = 12.0  # a rival at the pruning threshold is right about a ninth as often as the best


def rank(templates: Sequence[Template], distances: Doubles) -> Ranking:
    """Each label counts by its nearest template. An infinite distance rules a template out."""
    ranked: dict[str, Candidate] = {}
    least = max(float(distances.min(initial=np.inf)), 1e-6)
    for index in np.argsort(distances, kind="stable"):
        template = templates[index]
        if len(ranked) == MOST_RANKED or not np.isfinite(distances[index]):
            break
        if template.label not in ranked:
            similarity = max(float(distances[index]) / least, 1.0)
            cost = _COST_PER_LOG_SIMILARITY * math.log(similarity)
            ranked[template.label] = Candidate(template.label, similarity, cost, template.number)
    return prune(tuple(ranked.values()))


def rank_by_cost(candidates: Sequence[Candidate]) -> Ranking:
    """For methods that give log-odds and no distance. Costs may have any origin; similarities are made from them."""
    ordered = sorted(candidates, key=lambda candidate: candidate.cost)
    shifted = [replace(candidate, cost=candidate.cost - ordered[0].cost) for candidate in ordered]
    return prune(tuple(replace(each, similarity=PRUNE_ABOVE ** (each.cost / _PRUNING_COST)) for each in shifted))


def prune(ranked: tuple[Candidate, ...]) -> Ranking:
    kept = sum(candidate.similarity <= PRUNE_ABOVE for candidate in ranked[:MOST_CANDIDATES])
    return Ranking(ranked[:kept], ranked[kept:])
