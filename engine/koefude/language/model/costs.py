"""The language costs that the model and the user's own writing add to the dictionary's."""

import copy
import functools
from collections.abc import Iterable, Sequence
from typing import Self

import numpy as np

from koefude.arrays import Doubles, Ints
from koefude.language.costs import DictionaryCosts
from koefude.language.dictionary import Dictionary
from koefude.language.grammar import EDGE
from koefude.language.model import scoring
from koefude.language.model.file import LanguageModel
from koefude.language.model.rescoring import ModelRescorer
from koefude.language.model.scoring import MEASURES, START_STATE, STATE_BITS
from koefude.language.model.symbols import END, START, character_codes, plain, word_symbols
from koefude.language.search.protocols import Rescorer, WordFinder
from koefude.language.search.records import Following, Records, Written

# The dictionary's units for each nat or each count. The page on conversion says how they were chosen.
WEIGHTS = {
    "words": 280,
    "characters": 420,
    "rarity": -140,  # of a word by itself, which the dictionary and both n-grams have each charged for
    "reading": 600,
    "count": 300,
    "unknown": 2000,
    "joined": 1100,
    "habit": -700,
    "taste": -1200,
}
TOPIC_WEIGHT = -2300  # for each cosine, on the paths that the rescorer reads
_ENDING_WEIGHT = 330  # of a sentence's end by the n-grams of characters; those of words add nothing to that
_DEAREST_ENDING = 4000  # a sentence that is still being said may stop anywhere
_DEAREST_PLACE = 4000  # for a town's name as all that is said, since the prose has few of them
_CONTEXT = 24  # characters, of which the n-grams see less
_FRESH = START_STATE | START_STATE << STATE_BITS | START_STATE << 2 * STATE_BITS
_ENDING = np.array([0, 1, 0, 0, END])


class ModelCosts(DictionaryCosts):
    """`LanguageCosts` that also weigh a word's text after the words and the characters before it."""

    per_nat, per_kana = 1300, 1400

    def __init__(self, dictionary: Dictionary, model: LanguageModel) -> None:
        super().__init__(dictionary)
        self.model, self.weights = model, np.array([WEIGHTS[name] for name in MEASURES], float)
        self._runs = scoring.count_runs(np.array([START]))
        self._coded = functools.lru_cache(2**15)(self._code)

    def with_writing(self, sentences: Iterable[str]) -> Self:
        """The same costs, leaning towards these sentences of the user's, of which the newest come first."""
        own = copy.copy(self)
        codes = [START, *character_codes(plain("。".join(sentence.rstrip("。") for sentence in sentences) + "。"))]
        own._runs = scoring.count_runs(np.array(codes))
        return own

    def history_of(self, text: str) -> int:
        return int(self.measure(np.array([_FRESH]), np.zeros(1, np.int64), [Written(text[-_CONTEXT:])])[1][0])

    def after(self, histories: Ints, owners: Ints, texts: Sequence[Written]) -> tuple[Ints, Ints]:
        measures, following = self.measure(histories, owners, texts)
        ceilings = np.array([text.ceiling for text in texts])[owners]
        return np.minimum((measures @ self.weights).astype(np.int64), ceilings), following

    def rescorer(self, finder: WordFinder, context: str) -> Rescorer:
        return ModelRescorer(self.model, (WEIGHTS["characters"], TOPIC_WEIGHT), finder, context)

    def ending_costs(self, nodes: Records, before: int, following: Following) -> Ints:
        costs, histories = super().ending_costs(nodes, before, following), np.ascontiguousarray(nodes["history"])
        owners = np.zeros(len(nodes), np.int64)
        if following.text:
            return costs + self.after(histories, owners, [Written(following.text)])[0]
        if following.word_class != EDGE:
            return costs
        if before == EDGE:
            added = nodes["total"] - nodes["cost"] - self.connections[nodes["left"], EDGE]
            costs -= np.maximum(added - _DEAREST_PLACE, 0) * self._places_alone(nodes)
        ending = _ENDING_WEIGHT * self._measure(_ENDING, owners, histories)[0][:, MEASURES.index("characters")]
        return costs + np.asarray(np.minimum(ending, _DEAREST_ENDING), np.int64)

    def measure(self, histories: Ints, owners: Ints, texts: Sequence[Written]) -> tuple[Doubles, Ints]:
        """As `after`, but with the MEASURES that the costs are weighted sums of."""
        coded = np.frombuffer(bytearray().join([self._coded(text) for text in texts]), np.int64)
        return self._measure(coded, owners, histories)

    def _measure(self, coded: Ints, owners: Ints, histories: Ints) -> tuple[Doubles, Ints]:
        model = self.model
        return scoring.measure(
            model.words, model.characters, model.character_symbols, self._runs, coded, owners, histories
        )

    def _code(self, written: Written) -> bytes:
        text = plain(written.text)
        words, codes = word_symbols(text, self.model.symbol_of, bool(written.reading)), character_codes(text)
        reading = self.model.reading_cost(words[0], written.reading) if written.reading and len(words) == 1 else 0
        joined = max(len(words) - 2, 0) * written.is_compound
        return np.array([len(words), len(codes), reading, joined, *words, *codes], np.int64).tobytes()
