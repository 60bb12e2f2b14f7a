"""The names of the recognisers. Importing this loads none of them."""

from koefude.errors import KoefudeError

METHODS = ("auto", "icd", "dp", "warp", "warp-independent", "rules", "perceptron")


def checked_method(name: str) -> str:
    if name not in METHODS:
        raise KoefudeError(f"There is no method called {name}. Choose one of {', '.join(METHODS)}.")
    return name
