"""All that the search asks of others: which words there are, and what each costs after what came before."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from koefude.arrays import Ints
from koefude.language.search.records import Arc, Following, PathWord, Records, Written


class WordFinder(Protocol):
    """The source of one graph's words. It is told of each point in turn."""

    def add_point(self, arcs: Sequence[Arc]) -> Records:
        """The words that end where these arcs do, as `NODE` rows that the caller may change until the next call."""

    def rewind(self, point: int) -> None:
        """Forget everything after the point."""

    def word(self, token: int, trail: int, classes: tuple[int, int]) -> PathWord:
        """Spell out a word that it has found."""

    def written(self, words: Records) -> list[Written]:
        """The text alone of each of these `NODE` rows, which is far quicker."""


class Rescorer(Protocol):
    """A model that is too slow for every path of a graph, and corrects the costs of the likeliest."""

    def corrections(self, nodes: Records, words: Records) -> Ints:
        """For the whole path that ends in each of the words. Their predecessors are among `nodes`."""

    def rewind(self, nodes: int) -> None:
        """Forget all but so many nodes."""


class LanguageCosts(Protocol):
    """What a word costs after what came before, on top of the cost at which it is listed. Threads may share one.

    The search asks twice. It first weighs every word by its classes, which is quick, and keeps a beam of them. It then
    weighs those by their text, after each of several histories. A history is any 64-bit number that stands for as much
    of the earlier text as matters, such as its last four characters. Paths with different histories are kept apart.

    A common noun costs about 4000. `before` is the right class of whatever precedes point 0.
    """

    @property
    def connections(self) -> NDArray[np.int16]:
        """[left class of a word, right class of the word before it]. No cost in it is negative."""

    @property
    def per_nat(self) -> int:
        """The cost that makes a sentence e times less likely, by which sounds are weighed against language."""

    @property
    def per_kana(self) -> int:
        """About what `after` adds for each kana of a word's reading."""

    def word_costs(self, words: Records, before: int) -> Ints:
        """What each of these `NODE` rows costs whichever word of the graph it follows."""

    def history_of(self, text: str) -> int:
        """The history after this text. Costs that never look at text give NO_HISTORY, and are not asked twice."""

    def after(self, histories: Ints, owners: Ints, texts: Sequence[Written]) -> tuple[Ints, Ints]:
        """The further cost of `texts[owners[n]]` after `histories[n]`, and the history that follows. `owners` rise."""

    def rescorer(self, finder: WordFinder, context: str) -> Rescorer | None:
        """For one graph that follows this text, if these costs have a slower model too."""

    def ending_costs(self, nodes: Records, before: int, following: Following) -> Ints:
        """What it costs to stop after each of these `NODE` rows."""
