"""The names of the searches for connected words. Importing this loads neither."""

from enum import Enum


class Search(Enum):
    ONE_PASS = "one-pass"
    WORD_BY_WORD = "word-by-word"
