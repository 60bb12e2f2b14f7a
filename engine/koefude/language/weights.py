"""Our few corrections to the dictionary's costs, in its own units."""

import numpy as np
from numpy.typing import NDArray

from koefude.language.grammar import DIGITS, EDGE, FULL_STOP, HOUR, MONTH, NUMERALS, PARTICLES_AND_ENDINGS, VERBS
from koefude.language.kernels import ASCII, HIRAGANA, KATAKANA

PLACE_ALONE_BONUS = 3000  # a town's name is far likelier as all that is said than inside a sentence
_DEPENDENT_START = 1500
_DEAREST_ENDING = 3500  # a sentence that is still being said may stop anywhere
_SPLICED_NUMBER = 4000
_HIRAGANA_VERB, _KATAKANA, _ASCII = 400, 300, 1200


def correct_connections(connections: NDArray[np.int16]) -> None:
    """`connections` is [left class of a word, right class of the word before], and is changed in place."""
    # The dictionary lets a sentence end anywhere for nothing, but it does know what may precede a full stop.
    connections[EDGE] = np.minimum(connections[FULL_STOP], _DEAREST_ENDING)
    for classes in PARTICLES_AND_ENDINGS:
        connections[classes, EDGE] += _DEPENDENT_START
    # Whole numbers come from `numbers.py`, so 3百 need not be pieced together.
    kanji_numerals = slice(DIGITS + 2, NUMERALS.stop)
    connections[kanji_numerals, DIGITS] += _SPLICED_NUMBER
    connections[DIGITS, kanji_numerals] += _SPLICED_NUMBER
    connections[DIGITS, [MONTH, HOUR]] = 0  # a day follows its month, and minutes their hour


def script_costs(classes: int) -> NDArray[np.int16]:
    """[script, left class]. The dictionary was counted on the web, which uses fewer kanji than edited prose."""
    costs = np.zeros((4, classes), np.int16)
    costs[HIRAGANA, VERBS] = _HIRAGANA_VERB
    costs[KATAKANA] = _KATAKANA
    costs[ASCII] = _ASCII
    return costs
