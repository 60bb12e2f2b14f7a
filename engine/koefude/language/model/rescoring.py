"""Has the network read a graph's likeliest paths, and corrects what the n-grams of characters made them cost."""

import functools
from collections import OrderedDict
from typing import NamedTuple

import numpy as np

from koefude.arrays import Floats, Ints
from koefude.language.model import network, scoring
from koefude.language.model.file import LanguageModel
from koefude.language.model.symbols import START, UNKNOWN, character_codes, plain
from koefude.language.search.protocols import WordFinder
from koefude.language.search.records import NO_CEILING, Records, Written

_MOST_PATHS = 1000  # whose states are kept; an older one is read again if it is needed
_LONGEST_READ = 48  # characters of the text before the cursor, or of one word; the network has seen no longer run


class _Prefix:
    """Some text, as both models have read it. Paths that are written alike share one."""

    __slots__ = ("_before", "_longer", "_state", "_symbol", "letter_state")

    def __init__(self, before: Floats, symbol: int, letter_state: int) -> None:
        self._before, self._symbol, self.letter_state = before, symbol, letter_state
        self._state: Floats | None = None  # most prefixes are never continued
        self._longer: dict[int, tuple[_Prefix, float]] = {}

    @classmethod
    def start(cls, model: LanguageModel) -> "_Prefix":
        return cls(network.blank_state(model.network), START, scoring.START_STATE)

    def then(self, model: LanguageModel, code: int) -> tuple["_Prefix", float]:
        """With one more character, and how many more nats that costs by the network than by the n-grams."""
        if code not in self._longer:
            self._longer[code] = (self.start(model), 0.0) if code == START else self._read(model, code)
        return self._longer[code]

    def _read(self, model: LanguageModel, code: int) -> tuple["_Prefix", float]:
        if self._state is None:
            self._state = network.state_after(model.network, self._before, self._symbol)
        letter = int(model.character_symbols[code]) if code < len(model.character_symbols) else UNKNOWN
        cost, letter_state = scoring.step(model.characters, self.letter_state, letter)
        symbol = model.network_symbols.get(code, UNKNOWN)
        excess = 0.0 if symbol == UNKNOWN else network.cost_of(model.network, self._state, symbol) - cost
        return _Prefix(self._state, symbol, letter_state), excess


class _Path(NamedTuple):
    """The text up to some node, and the nats by which the network has found it dearer."""

    prefix: _Prefix
    excess: float


class NetworkRescorer:
    """A `Rescorer` for one graph. `weight` is the cost of each nat on which the two models differ."""

    def __init__(self, model: LanguageModel, weight: float, finder: WordFinder, context: str) -> None:
        self._model, self._weight, self._finder, self._context = model, weight, finder, context
        self._paths: OrderedDict[int, _Path] = OrderedDict()  # by their last nodes, the oldest first

    def corrections(self, nodes: Records, words: Records) -> Ints:
        pairs = zip(words["previous"].tolist(), self._finder.written(words), strict=True)
        excesses = [_extended(self._model, self._path_to(nodes, previous), text).excess for previous, text in pairs]
        return np.array([round(self._weight * excess) for excess in excesses], np.int64)

    def rewind(self, nodes: int) -> None:
        self._paths = OrderedDict((node, path) for node, path in self._paths.items() if node < nodes)

    def _path_to(self, nodes: Records, node: int) -> _Path:
        unread = []
        while node and node not in self._paths:
            unread.append(node)
            node = int(nodes["previous"][node])
        if node not in self._paths:
            begun = _extended(self._model, _Path(_Prefix.start(self._model), 0.0), Written(self._context))
            self._paths[node] = _Path(begun.prefix, 0.0)
        path = self._paths[node]
        for node in reversed(unread):
            path = self._paths[node] = _extended(self._model, path, self._finder.written(nodes[node : node + 1])[0])
            if len(self._paths) > _MOST_PATHS:
                self._paths.popitem(last=False)
        return path


def excess_of(model: LanguageModel, sentence: str) -> float:
    """How many more nats it costs by the network than by the n-grams of characters."""
    return _extended(model, _Path(_Prefix.start(model), 0.0), Written(sentence)).excess


def _extended(model: LanguageModel, path: _Path, word: Written) -> _Path:
    prefix, total = path.prefix, 0.0
    for code in _codes_of(word.text[-_LONGEST_READ:]):
        prefix, excess = prefix.then(model, code)
        total += excess
    # The user's own words are likely, whatever the network knows of them.
    return _Path(prefix, path.excess + total * (word.ceiling == NO_CEILING))


@functools.lru_cache(2**12)
def _codes_of(text: str) -> list[int]:
    return character_codes(plain(text))
