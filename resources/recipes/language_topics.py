"""Gives each word a direction, near those of the words that share its sentences. `language_model.py` calls it."""

import re
from collections.abc import Sequence

import numpy as np
from gensim.models import Word2Vec

from koefude.arrays import Floats
from koefude.language.model.symbols import START
from ngram_estimation import Array

SEED = 1
DIMENSIONS = 64
_CONTENT = re.compile("[一-龥ァ-ヶ]")  # words in hiragana are mostly grammar, which the other models know


def topic_vectors(stream: Array, texts: Sequence[str]) -> Floats:
    """A row for each word symbol, by skip-grams with negative sampling. A word with no topic has zeros."""
    has_topic = np.array([bool(_CONTENT.search(text)) for text in texts])
    kept = stream[has_topic[stream] | (stream == START)]
    sentences = [[texts[symbol] for symbol in each[1:]] for each in np.split(kept, np.flatnonzero(kept == START))]
    # More workers would change the order of the steps, and so the result.
    model = Word2Vec(
        sentences, vector_size=DIMENSIONS, sg=1, negative=4, sample=1e-4, alpha=0.04, min_count=3, seed=SEED, workers=1
    )
    # A word's two vectors together are near those of its neighbours, and not only of its synonyms.
    found = model.wv.vectors + model.syn1neg
    found -= np.average(found, axis=0, weights=model.wv.expandos["count"])
    symbol_of = {text: symbol for symbol, text in enumerate(texts)}
    vectors = np.zeros((len(texts), DIMENSIONS), np.float32)
    vectors[[symbol_of[text] for text in model.wv.index_to_key]] = found
    return vectors
