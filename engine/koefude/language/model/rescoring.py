"""Corrects the costs of a graph's likeliest paths by what sees farther than n-grams: the network, and the topic."""

import functools
import math
from collections import OrderedDict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from koefude.arrays import Floats, Ints
from koefude.language.model import network, scoring, topics
from koefude.language.model.file import LanguageModel
from koefude.language.model.symbols import START, UNKNOWN, character_codes, plain
from koefude.language.search.protocols import WordFinder
from koefude.language.search.records import NO_CEILING, Records, Written

_MOST_PATHS = 1000  # whose states are kept; an older one is read again if it is needed
_NETWORK_SHARE = 0.8  # of a character's chance; the rest is the n-grams', so what either knows well stays likely
_LONGEST_READ = 48  # characters of the text before the cursor, or of one word; the network has seen no longer run


class _Prefix:
    """Some text, as both models have read it. Paths that are written alike share one."""

    __slots__ = ("_before", "_last_two", "_longer", "_state", "letter_state")

    def __init__(self, before: Floats, last_two: tuple[int, int], letter_state: int) -> None:
        self._before, self._last_two, self.letter_state = before, last_two, letter_state
        self._state: Floats | None = None  # most prefixes are never continued
        self._longer: dict[int, tuple[_Prefix, float]] = {}

    @classmethod
    def start(cls, model: LanguageModel) -> "_Prefix":
        return cls(network.blank_state(model.network), (START, START), scoring.START_STATE)

    def then(self, model: LanguageModel, code: int) -> tuple["_Prefix", float]:
        """With one more character, and how many more nats that costs with the network than without."""
        if code not in self._longer:
            self._longer[code] = (self.start(model), 0.0) if code == START else self._read(model, code)
        return self._longer[code]

    def _read(self, model: LanguageModel, code: int) -> tuple["_Prefix", float]:
        if self._state is None:
            self._state = network.state_after(model.network, self._before, *self._last_two)
        letter = int(model.character_symbols[code]) if code < len(model.character_symbols) else UNKNOWN
        cost, letter_state = scoring.step(model.characters, self.letter_state, letter)
        symbol = model.network_symbols.get(code, UNKNOWN)
        odds = 1.0 if symbol == UNKNOWN else math.exp(cost - network.cost_of(model.network, self._state, symbol))
        excess = -math.log(_NETWORK_SHARE * odds + 1 - _NETWORK_SHARE)
        return _Prefix(self._state, (self._last_two[1], symbol), letter_state), excess


class _Path(NamedTuple):
    """The text up to some node, and what has been found of it."""

    prefix: _Prefix
    topic: Floats
    excess: float = 0.0  # nats by which the network makes it dearer
    fit: float = 0.0  # of its words to their topics


class ModelRescorer:
    """A `Rescorer` for one graph. `weights` are the costs of the two things that `long_range_measures` gives."""

    def __init__(self, model: LanguageModel, weights: tuple[float, float], finder: WordFinder, context: str) -> None:
        self._model, self._weights, self._finder, self._context = model, weights, finder, context
        self._paths: OrderedDict[int, _Path] = OrderedDict()  # by their last nodes, the oldest first

    def corrections(self, nodes: Records, words: Records) -> Ints:
        pairs = zip(words["previous"].tolist(), self._finder.written(words), strict=True)
        paths = [_extended(self._model, self._path_to(nodes, previous), text) for previous, text in pairs]
        per_excess, per_fit = self._weights
        return np.array([round(per_excess * path.excess + per_fit * path.fit) for path in paths], np.int64)

    def rewind(self, nodes: int) -> None:
        self._paths = OrderedDict((node, path) for node, path in self._paths.items() if node < nodes)

    def _path_to(self, nodes: Records, node: int) -> _Path:
        unread = []
        while node and node not in self._paths:
            unread.append(node)
            node = int(nodes["previous"][node])
        if node not in self._paths:
            begun = _extended(self._model, _empty_path(self._model), Written(self._context))
            self._paths[node] = _Path(begun.prefix, begun.topic)
        path = self._paths[node]
        for node in reversed(unread):
            path = self._paths[node] = _extended(self._model, path, self._finder.written(nodes[node : node + 1])[0])
            if len(self._paths) > _MOST_PATHS:
                self._paths.popitem(last=False)
        return path


def long_range_measures(model: LanguageModel, words: Iterable[Written]) -> tuple[float, float]:
    """How many more nats a sentence costs with the network than without, and how well its words fit their topics."""
    path = functools.reduce(functools.partial(_extended, model), words, _empty_path(model))
    return path.excess, path.fit


def _empty_path(model: LanguageModel) -> _Path:
    return _Path(_Prefix.start(model), topics.no_topic(model))


def _extended(model: LanguageModel, path: _Path, word: Written) -> _Path:
    word = word._replace(text=word.text[-_LONGEST_READ:])
    prefix, total = path.prefix, 0.0
    for code in _codes_of(word.text):
        prefix, excess = prefix.then(model, code)
        total += excess
    topic, fit = topics.topic_after(model, path.topic, word)
    # The user's own words are likely, whatever the network knows of them.
    return _Path(prefix, topic, path.excess + total * (word.ceiling == NO_CEILING), path.fit + fit)


@functools.lru_cache(2**12)
def _codes_of(text: str) -> list[int]:
    return character_codes(plain(text))
