"""Fits the weights of the language model's costs, on the lines of prose that its training left out.

    python resources/recipes/language_weights.py ../shared/training/prose

Each line is turned into its reading and converted again. The weights are those under which the line is likeliest among
its rivals. Copy them into `koefude/language/model/costs.py`, and run this again until they settle.
"""

import argparse
import itertools
import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from koefude.arrays import Doubles
from koefude.language import Choice
from koefude.language.kana import is_reading
from koefude.language.knowledge import KnowledgeSource
from koefude.language.lexicon.finder import LexiconFinder
from koefude.language.model.costs import ModelCosts
from koefude.language.model.file import LanguageModel
from koefude.language.model.rescoring import long_range_measures
from koefude.language.model.scoring import MEASURES
from koefude.language.model.symbols import COMMA, STOPS
from koefude.language.search.graph import Beam, Graph
from koefude.language.search.records import Following, Preceding, Written
from koefude.language.search.rivals import distinct_paths
from koefude.language.search.sounds import add_sound
from koefude.language.written_text import TextReader
from language_model import SEED, SOURCE_WEIGHTS, is_held_out, read_lines

_FITTED = MEASURES.index("habit")  # the measures from here on are of the user's own writing
_RIVALS = 24
_LONGEST = 40  # characters
_STEPS = 30


def held_out_sentences(folder: Path, reader: TextReader) -> Iterator[tuple[str, str]]:
    """Readings and texts with no marks, as they are dictated."""
    chance, no_marks = random.Random(SEED), str.maketrans("", "", COMMA + STOPS)
    for path in sorted(folder.glob("*.txt.xz")):
        for line in filter(is_held_out, read_lines(path)):
            reading = "".join(phrase.reading for phrase in reader.phrases(line)).translate(no_marks)
            if (
                chance.random() < SOURCE_WEIGHTS.get(path.name.split(".")[0], 1)
                and is_reading(reading)
                and len(line) <= _LONGEST
            ):
                yield reading, line.translate(no_marks)


def rivals_of(reading: str, text: str, source: KnowledgeSource, costs: ModelCosts) -> tuple[Doubles, Doubles] | None:
    """Each likely sentence's cost without the model and its measures, and which of them is the text."""
    fresh = costs.history_of("")
    graph = Graph(LexiconFinder(source.dictionary), costs, Beam(14_000, 160), Preceding(history=fresh))
    for kana in reading:
        add_sound(graph, [Choice(kana)], spoken=False)
    paths = list(itertools.islice(distinct_paths(graph, Following()), _RIVALS))
    histories, totals = np.full(len(paths), fresh), np.zeros((len(paths), len(MEASURES)))
    for words in itertools.zip_longest(*(words for _, words in paths)):
        texts = [word.written if word else Written("") for word in words]
        measures, histories = costs.measure(histories, np.arange(len(paths)), texts)
        totals += measures
    rest = np.array([cost for cost, _ in paths]) - totals @ costs.weights
    sentences = ["".join(word.text for word in words) for _, words in paths]
    is_right = np.array([sentence == text for sentence in sentences], float)
    farther = [long_range_measures(costs.model, (word.written for word in words)) for _, words in paths]
    return (np.column_stack([rest, totals[:, :_FITTED], farther]), is_right) if is_right.any() else None


def fit(cases: list[tuple[Doubles, Doubles]]) -> Doubles:
    """Newton's method on a softmax over each case's rivals. The result is in nats for each unit of each column."""
    weights = np.zeros(3 + _FITTED)
    for _ in range(_STEPS):
        slope, curve = np.zeros_like(weights), np.eye(len(weights))
        for rows, is_right in cases:
            chances = np.exp((rows @ weights).min() - rows @ weights)
            chances /= chances.sum()
            centred = rows - chances @ rows
            slope += is_right @ centred
            curve += centred.T @ (chances[:, None] * centred)
        weights -= 0.5 * np.linalg.solve(curve, slope)
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("prose", type=Path)
    source = KnowledgeSource()
    costs = ModelCosts(source.dictionary, LanguageModel())
    sentences = [*held_out_sentences(parser.parse_args().prose, TextReader(source.dictionary))]
    cases = [case for reading, text in sentences if (case := rivals_of(reading, text, source, costs))]
    weights = fit(cases)
    before = sum(is_right[0] for _, is_right in cases) / len(sentences)
    after = sum(is_right[np.argmin(rows @ weights)] for rows, is_right in cases) / len(sentences)
    print(f"{len(sentences)} sentences: {before:.1%} exact by the n-grams alone, and {after:.1%} with these weights")
    print(
        {
            name: round(weight / weights[0])
            for name, weight in zip((*MEASURES[:_FITTED], "network", "topic"), weights[1:], strict=True)
        }
    )
    print(f"per_nat = {1 / weights[0]:.0f}")


if __name__ == "__main__":
    main()
