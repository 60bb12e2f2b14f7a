"""What the search is made of: arcs between points, and the words that lie along them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from koefude.language.grammar import EDGE, NOUN
from koefude.language.spoken import NO_VOWEL

Records = NDArray[np.void]

NONE = -1
NO_HISTORY = 0
NO_CEILING = 1 << 40

# A word that ends at some point. A word finder fills in all but the last four fields, which are the search's.
NODE = np.dtype(
    [
        ("start", np.int64),  # the point at which it begins
        ("token", np.int64),  # its row in the dictionary, or NONE
        ("trail", np.int64),  # by which its finder knows it again
        ("left", np.int32),  # its classes
        ("right", np.int32),
        ("after", np.int32),  # the vowel that must come before it
        ("vowel", np.int32),  # the vowel in which it ends
        ("cost", np.int32),  # of hearing it so, plus the cost at which it is listed
        ("correction", np.int32),  # the part of the total that a rescorer has added
        ("total", np.int64),  # of the best path to its end
        ("previous", np.int64),  # the node before it on that path
        ("history", np.int64),  # what the language costs remember of that path
    ]
)


@dataclass(frozen=True)
class Arc:
    """A step to a new point from any earlier one.

    Every arc is also a word by itself, written `text`. That is how a word that the dictionary lacks comes in.
    """

    source: int
    text: str
    reading: str
    said: tuple[str, ...]  # the choices of the sounds that it completes
    cost: int = 0  # of hearing it so
    word_cost: int = 0  # of taking it as a word by itself
    classes: tuple[int, int] = (NOUN, NOUN)
    looked_up: bool = False  # its reading is one kana, and may be part of a dictionary word
    after: int = NO_VOWEL  # the vowel that must come before it
    vowel: int = NO_VOWEL  # the vowel in which it ends
    known: bool = False  # it is a word of some vocabulary
    ends_inside_sound: bool = False
    ceiling: int = NO_CEILING  # as for `Written`


@dataclass(frozen=True)
class PathWord:
    """One word of a path through the graph."""

    text: str
    reading: str
    said: tuple[str, ...]
    classes: tuple[int, int]
    ends_sound: bool
    in_dictionary: bool

    @property
    def written(self) -> "Written":
        """A compound of the dictionary's has one class at each end."""
        is_compound = self.in_dictionary and self.classes[0] != self.classes[1]
        return Written(self.text, self.reading * (self.in_dictionary and not is_compound), is_compound=is_compound)


class Written(NamedTuple):
    """A word as the language costs see it."""

    text: str
    reading: str = ""  # only of one word of the dictionary; other text may be several, as a compound or a phrase is
    ceiling: int = NO_CEILING  # the most that its text may cost: the user's own words are likely, though unknown
    is_compound: bool = False  # of the dictionary's, whose cost already allows for its words going together


class Preceding(NamedTuple):
    """What comes before a graph's first point."""

    word_class: int = EDGE  # the last word's right class
    history: int = NO_HISTORY


class Following(NamedTuple):
    """What comes after a graph's last point. By default, nothing does."""

    word_class: int = EDGE  # the first word's left class
    text: str = ""


class RecordTable:
    """Rows in an array that doubles when it is full."""

    def __init__(self, dtype: np.dtype[np.void]) -> None:
        self._space = np.empty(256, dtype)
        self.size = 0

    @property
    def rows(self) -> Records:
        return self._space[: self.size]

    def extend(self, rows: Records | list[tuple[int, ...]]) -> None:
        end = self.size + len(rows)
        if end > len(self._space):
            old, self._space = self.rows, np.empty(2 * end, self._space.dtype)
            self._space[: self.size] = old
        self._space[self.size : end] = rows
        self.size = end
