"""How well a word goes with the words before it, in any order: 原稿 with 執筆, and 健康 with 診断."""

import numpy as np
from numpy.typing import NDArray

from koefude.arrays import Floats
from koefude.compiling import kernel
from koefude.language.model.file import LanguageModel
from koefude.language.model.symbols import plain, word_symbols
from koefude.language.search.records import Written

_FADING = 0.9  # of the earlier words' part in a topic, at each word that has one


def no_topic(model: LanguageModel) -> Floats:
    return np.zeros(2 * model.topics.shape[1], np.float32)


def topic_after(model: LanguageModel, topic: Floats, word: Written) -> tuple[Floats, float]:
    """The topic with that text added, and the sum of its words' cosines with the topic before each."""
    fit = 0.0
    for symbol in word_symbols(plain(word.text), model.symbol_of, bool(word.reading)):
        topic, cosine = _added(topic, model.topics[symbol])
        fit += cosine
    return topic, fit


def packed_topics(vectors: Floats) -> NDArray[np.int8]:
    """Two numbers to a byte. Only a vector's direction is kept."""
    levels = np.rint(7 * vectors / (np.abs(vectors).max(axis=1, keepdims=True) + 1e-30)).astype(np.int8)
    return np.asarray(levels[:, 0::2] << 4 | levels[:, 1::2] & 15, np.int8)


@kernel()
def _added(topic: Floats, packed: NDArray[np.int8]) -> tuple[Floats, float]:
    vector = np.empty_like(topic)
    for at in range(len(packed)):
        vector[2 * at], vector[2 * at + 1] = packed[at] >> 4, (packed[at] & 15 ^ 8) - 8
    length = np.sqrt(np.sum(vector * vector))
    if not length:
        return topic, 0.0
    vector /= length
    return np.float32(_FADING) * topic + vector, float(np.sum(topic * vector) / (np.sqrt(np.sum(topic * topic)) + 1e-6))
