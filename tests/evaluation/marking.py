"""Turns what the command answered into figures. All but `candidates` are percentages."""

import numpy as np

from support.corpus import comparable

_LATE = 0.05  # seconds by which a sound's middle may fall after its clip


def mark_sounds(sounds, labels, spans):
    """`sounds` come from `recognize --json`. A clip is answered by the longest sound whose middle lies in it."""
    answers = []
    for label, (start, end) in zip(labels, spans, strict=True):
        during = (sound for sound in sounds if start <= (sound["start"] + sound["end"]) / 2 <= end + _LATE)
        if longest := max(during, key=lambda sound: sound["end"] - sound["start"], default=None):
            answers.append((label, [candidate["text"] for candidate in longest["candidates"]]))
    return {
        "first": 100 * sum(label in offered[:1] for label, offered in answers) / len(labels),
        "listed": 100 * sum(label in offered for label, offered in answers) / len(labels),
        "missed": 100 * (len(labels) - len(answers)) / len(labels),
        "extra": 100 * (len(sounds) - len(answers)) / len(labels),
        "candidates": sum(len(offered) for _, offered in answers) / (len(answers) or 1),
    }


def mark_lines(lines, accepted):
    """Each line is held against the nearest of its accepted spellings, or the shortest of those that tie."""
    nearest = [
        min((edit_distance(comparable(line), spelling), len(spelling)) for spelling in map(comparable, spellings))
        for line, spellings in zip(lines, accepted, strict=True)
    ]
    errors, lengths = zip(*nearest, strict=True)
    return {"exact": 100 * errors.count(0) / len(errors), "errors": 100 * sum(errors) / sum(lengths)}


def edit_distance(text, wanted):
    """Levenshtein's. It is not the engine's DP, so that a fault there can't flatter the marks."""
    costs = np.add.outer(np.arange(len(text) + 1), np.arange(len(wanted) + 1))  # right along both edges
    for i, j in np.ndindex(len(text), len(wanted)):
        costs[i + 1, j + 1] = min(costs[i, j] + (text[i] != wanted[j]), costs[i, j + 1] + 1, costs[i + 1, j] + 1)
    return int(costs[-1, -1])
