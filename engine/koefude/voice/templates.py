"""Groups a voice's takes into templates, leaving out enrolled takes that lie far from their fellows."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from koefude.features.word import word_frames
from koefude.recognition.averaging import mutual_distances
from koefude.recognition.recognizer import Template
from koefude.voice.records import StoredTake

_ODD_RATIO = 1.8  # of a take's distance from its nearest fellow to the fellows' own
_ALIKE = 50.0  # a distance that takes of one sound usually keep within, however alike its other takes are


def odd_beyond(spread: float) -> float:
    """How far a take may lie from its nearest fellow, if they usually lie so far from theirs."""
    return _ODD_RATIO * max(spread, _ALIKE)


def odd_takes(takes: Sequence[StoredTake]) -> set[int]:
    """The ids of bad enrolled takes: a breath, a bad cut, another sound. It takes two others to outvote one."""
    fellows: dict[str, list[StoredTake]] = defaultdict(list)
    for take in takes:
        if take.enrolled:
            fellows[take.label].append(take)
    odd = set()
    for group in fellows.values():
        if len(group) >= 3:
            distances = mutual_distances([word_frames(take.sound) for take in group])
            np.fill_diagonal(distances, np.inf)
            nearest = distances.min(axis=1)
            limit = odd_beyond(float(np.median(nearest)))
            odd |= {take.id for take, distance in zip(group, nearest, strict=True) if distance > limit}
    return odd


def good_takes(takes: Sequence[StoredTake]) -> list[StoredTake]:
    """Without the odd ones, and without the borrowed ones of a label that has a take of the person's own."""
    odd, own = odd_takes(takes), {take.label for take in takes if not take.borrowed}
    return [take for take in takes if take.id not in odd and not (take.borrowed and take.label in own)]


def group_into_templates(takes: Sequence[StoredTake]) -> list[Template]:
    groups = defaultdict(list)
    for take in takes:
        groups[take.label, take.template].append(take.sound)
    return [Template(label, number, tuple(sounds)) for (label, number), sounds in groups.items()]
