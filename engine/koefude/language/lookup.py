"""Looks up one reading in the dictionary, outside any search."""

from typing import NamedTuple

from koefude.language.dictionary import Dictionary


class Token(NamedTuple):
    text: str
    classes: tuple[int, int]
    cost: int


def tokens_of(dictionary: Dictionary, reading: str) -> list[Token]:
    state = state_of(dictionary, reading)
    if state is None:
        return []
    base, check = dictionary.trie[state].item()
    if check != state or base >= 0:
        return []
    first, size = divmod(-base - 1, 256)
    if first in dictionary.overflowed:
        first, size = first - 1, size + 256
    rows = enumerate(dictionary.tokens[first : first + size].tolist(), first)
    return [Token(dictionary.spelling(row), (left, right), cost) for row, (left, right, _, cost, *_) in rows]


def state_of(dictionary: Dictionary, reading: str) -> int | None:
    """Where the reading leads in the trie, if any word begins so."""
    trie = dictionary.trie
    state: int = trie[0].item()[0]
    for byte in reading.encode(errors="replace"):
        if not 0 <= state + byte + 1 < len(trie):
            return None
        base, check = trie[state + byte + 1].item()
        if check != state:
            return None
        state = base
    return state if 0 <= state < len(trie) else None
