"""Levels 2 and 3: context rules, and the standard strings that they lead to."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from koefude.recognition.rules.grammar import EDGE, Rewrite, String, WordClass


@dataclass(frozen=True)
class Reading:
    label: str
    rewrites: int  # how many it took


class Reader:
    """One class with its own rules, or all of them with the merged rules."""

    def __init__(self, classes: Sequence[WordClass], rewrites: Sequence[Rewrite]) -> None:
        self._rewrites: dict[str, list[Rewrite]] = defaultdict(list)
        for rewrite in rewrites:
            self._rewrites[rewrite.old[0]].append(rewrite)
        self._labels = {(EDGE, *standard): each.label for each in reversed(classes) for standard in each.standards}
        self._beginnings = {standard[:end] for standard in self._labels for end in range(1, len(standard) + 1)}

    def read(self, string: String) -> Reading | None:
        """Rewrite once, from left to right. Every step uses up a symbol, so no set of rules can loop."""
        done: String = (EDGE,)
        rest, count = (*string, EDGE), 0
        while len(rest) > 1:
            if rewrite := next((each for each in self._rewrites.get(rest[0], ()) if _fits(each, done, rest)), None):
                done, rest, count = done + rewrite.new, rest[len(rewrite.old) :], count + 1
            else:
                done, rest = done + rest[:1], rest[1:]
            if done not in self._beginnings:
                return None
        return Reading(self._labels[done], count) if done in self._labels else None

    def find(self, string: String) -> list[tuple[str, int, int]]:
        """Each word with its slice of the string: from the left, the longest first, skipping what begins none."""
        words, start = [], 0
        while start < len(string):
            for end in range(len(string), start, -1):
                if reading := self.read(string[start:end]):
                    words.append((reading.label, start, end))
                    break
            start = end  # one symbol on, if no word was found
        return words


def _fits(rewrite: Rewrite, done: String, rest: String) -> bool:
    if rewrite.left and done[-len(rewrite.left) :] != rewrite.left:
        return False
    return rest[: len(rewrite.old) + len(rewrite.right)] == rewrite.old + rewrite.right
