"""The three levels of rules, as data."""

from dataclasses import dataclass

String = tuple[str, ...]  # of intermediate symbols

EDGE = "|"  # in a context: the beginning or the end of the word


@dataclass(frozen=True)
class Spectrum:
    name: str
    values: tuple[float, ...]


@dataclass(frozen=True)
class Run:
    """Level 1: `least` or more frames of a basic spectrum become one symbol."""

    spectrum: str
    least: int
    symbol: str


@dataclass(frozen=True)
class Rewrite:
    """Level 2: `old` becomes `new` after `left`, which is rewritten already, and before `right`, which is not."""

    left: String
    old: String
    right: String
    new: String


@dataclass(frozen=True)
class WordClass:
    label: str
    standards: tuple[String, ...]  # level 3
    rewrites: tuple[Rewrite, ...]


@dataclass(frozen=True)
class RuleSet:
    spectra: tuple[Spectrum, ...]
    runs: tuple[Run, ...]
    classes: tuple[WordClass, ...]  # in order of priority
    merged: tuple[Rewrite, ...]  # level 2 for all classes at once
    fallback: bool = True  # whether a string that no class accepts goes to the most likely, or is rejected
