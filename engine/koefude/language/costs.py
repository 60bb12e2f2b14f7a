"""The language costs that the dictionary gives, with our few corrections to them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from koefude.arrays import Ints
from koefude.compiling import kernel
from koefude.language.dictionary import Dictionary
from koefude.language.grammar import EDGE, KINDS_OF_PLACE, NOUN, NOUNS, PLACES, VERBS, is_ending
from koefude.language.search.protocols import Rescorer, WordFinder
from koefude.language.search.records import NO_HISTORY, NONE, Following, Records, Written

# In the dictionary's units.
_PLACE_ALONE_BONUS = 3000  # a town's name is far likelier as all that is said than inside a sentence
_HIRAGANA_VERB_COST, _KATAKANA_COST, _ASCII_COST = 400, 300, 1200

# Scripts, as told by a spelling's first character.
_KANJI, _HIRAGANA, _KATAKANA, _ASCII = range(4)


class DictionaryCosts:
    """`LanguageCosts` that weigh a word's script and the classes of its neighbours, and remember no text."""

    per_nat, per_kana = 800, 0

    def __init__(self, dictionary: Dictionary) -> None:
        self.connections = dictionary.connections
        self._dictionary = dictionary
        # [script, left class]. The dictionary was counted on the web, which uses fewer kanji than edited prose.
        self._script_costs = np.zeros((4, dictionary.class_count), np.int16)
        self._script_costs[_HIRAGANA, VERBS] = _HIRAGANA_VERB_COST
        self._script_costs[_KATAKANA] = _KATAKANA_COST
        self._script_costs[_ASCII] = _ASCII_COST

    def word_costs(self, words: Records, before: int) -> Ints:
        costs = np.zeros(len(words), np.int64)
        _weigh_scripts(self._dictionary.tokens, self._dictionary.spellings, self._script_costs, words, costs)
        if before == NOUN:
            for index in np.flatnonzero(words["start"] == 0):
                costs[index] += self._fresh_start(int(words["left"][index]))
        return costs

    def history_of(self, text: str) -> int:
        return NO_HISTORY

    def after(self, histories: Ints, owners: Ints, texts: Sequence[Written]) -> tuple[Ints, Ints]:
        return np.zeros_like(histories), histories

    def rescorer(self, finder: WordFinder, context: str) -> Rescorer | None:
        return None

    def ending_costs(self, nodes: Records, before: int, following: Following) -> Ints:
        costs: Ints = self.connections[following.word_class, nodes["right"]].astype(np.int64)
        if before == following.word_class == EDGE:
            costs -= _PLACE_ALONE_BONUS * self._places_alone(nodes)
        return costs

    def _fresh_start(self, left: int) -> int:
        """What to add to a first word's cost, so that it makes no compound with a noun that was written earlier."""
        if is_ending(left):
            return 0
        return int(self.connections[left, EDGE]) - int(self.connections[left, NOUN])

    def _places_alone(self, nodes: Records) -> NDArray[np.bool_]:
        """Which of the last point's nodes are a place's full name, with nothing before it."""
        found = np.zeros(len(nodes), bool)
        for index in np.flatnonzero((nodes["start"] == 0) & (nodes["token"] != NONE)):
            _, token, _, left, right, *_ = nodes[index].item()
            if left in PLACES or (left in NOUNS and right in KINDS_OF_PLACE):
                found[index] = right in KINDS_OF_PLACE or self._dictionary.spelling(token).endswith("市")
        return found


@kernel()
def _script_at(spellings: NDArray[np.uint8], offset: int) -> int:
    if offset + 2 >= len(spellings) or spellings[offset] < 0x80:
        return _ASCII
    if spellings[offset] != 0xE3:
        return _KANJI
    rest = 256 * int(spellings[offset + 1]) + int(spellings[offset + 2])
    return _HIRAGANA if 0x8181 <= rest < 0x82A0 else _KATAKANA if 0x82A0 <= rest < 0x8400 else _KANJI


@kernel()
def _weigh_scripts(
    tokens: Records, spellings: NDArray[np.uint8], script_costs: NDArray[np.int16], words: Records, out: Ints
) -> None:
    """Write the cost of each dictionary word's script. Other words are listed at the cost that they should have."""
    for index in range(len(words)):
        word = words[index]
        if word["token"] != NONE:
            out[index] = script_costs[_script_at(spellings, tokens[word["token"]]["spelling"]), word["left"]]
