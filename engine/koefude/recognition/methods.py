"""The names of the recognisers and of the searches. Importing this loads none of them."""

from enum import Enum

from koefude.errors import KoefudeError

METHODS = ("auto", "icd", "dp", "warp", "warp-independent", "rules", "perceptron")


class Search(Enum):
    """For connected words."""

    ONE_PASS = "one-pass"
    WORD_BY_WORD = "word-by-word"


def checked_method(name: str) -> str:
    if name not in METHODS:
        raise KoefudeError(f"There is no method called {name}. Choose one of {', '.join(METHODS)}.")
    return name
