"""The steps of which a graph is made."""

from dataclasses import dataclass

from koefude.language.grammar import NOUN
from koefude.language.spoken import NO_VOWEL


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
