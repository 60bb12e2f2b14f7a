"""Trains the language model on a folder of prose, in files NAME.txt.xz with a sentence on each line.

    python resources/recipes/language_model.py ../shared/training/prose SCRATCH

The n-grams and topics take some minutes of one core and about 4 GB of memory. The network takes two hours of a core
that has bfloat16. SCRATCH keeps the state of its training, so a run can be resumed.
"""

import argparse
import lzma
import zlib
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from koefude.language.dictionary import Dictionary
from koefude.language.grammar import NOUN
from koefude.language.kana import is_reading, to_hiragana
from koefude.language.model import symbols
from koefude.language.model.file import BUNDLED, STEPS_PER_NAT, Ngrams, file_content
from koefude.language.model.symbols import COMMA, END, START, STOPS, UNKNOWN, UNKNOWN_KATAKANA
from koefude.language.model.topics import packed_topics
from koefude.language.search.records import NONE
from koefude.language.written_text import TextReader, codes_of
from koefude.storage.saving import save_bytes
from language_network import SpelledLines, trained_network
from language_topics import topic_vectors
from ngram_estimation import Array, count_ngrams, pruned_model

SEED = 1
WORD_ORDER, CHARACTER_ORDER = 4, 6
WORD_BYTES, CHARACTER_BYTES = 17_500_000, 11_200_000
# What a line counts for, by how like everyday writing its source is. Any other source counts in full.
SOURCE_WEIGHTS = {
    "aozora_ccby": 0.8,
    **dict.fromkeys(("asdc", "wiki_jaquad", "wiki_jsquad", "wiki_leads", "wiki_ner", "wikinews"), 0.6),
    "white_paper": 0.4,
    "wiki_kyoto": 0.2,
}
# The model of words also predicts, and so leans further towards the way that people write to one another.
_CONVERSATION = ("persona_chat", "group_chat", "jmrd", "reviews", "ami")
_OTHERS_FOR_WORDS = 0.45
_HELD_OUT = 400  # one line in so many is left out, for choosing the weights of the costs
_MOST_SYMBOLS = 2**16 - 1
_LEAST_READING_SHARE = 0.04
_READING_DOUBT = 800  # in the dictionary's units: a rival reading that costs so much more is e times less likely
_PLACES_FOR_READINGS = 3_000_000
_LINES_AT_A_TIME = 50_000


def is_held_out(line: str) -> bool:
    return zlib.crc32(line.encode()) % _HELD_OUT == 0


def read_lines(path: Path) -> list[str]:
    return [*dict.fromkeys(filter(None, lzma.decompress(path.read_bytes()).decode().split("\n")))]


@dataclass
class CutProse:
    """All the prose as words. A word is a number: a row of the dictionary, or beyond those a place in `others`."""

    words: Array
    line_ends: Array  # in `words`
    weights: Array  # of each line
    is_conversation: Array
    others: list[str] = field(default_factory=list)


def cut_prose(folder: Path, reader: TextReader, first_other: int) -> CutProse:
    words, lengths, weights, talk = [], [], [], []
    others: dict[str, int] = {}
    for path in sorted(folder.glob("*.txt.xz")):
        lines = [line for line in read_lines(path) if not is_held_out(line)]
        weights += [SOURCE_WEIGHTS.get(path.name.split(".")[0], 1)] * len(lines)
        talk += [path.name.split(".")[0] in _CONVERSATION] * len(lines)
        for at in range(0, len(lines), _LINES_AT_A_TIME):
            some = lines[at : at + _LINES_AT_A_TIME]
            text, line_ends = "".join(some), np.cumsum([len(line) for line in some])
            ends, rows = reader.cut(codes_of(text), line_ends)
            unknown = np.flatnonzero(rows == NONE)
            spans = zip(np.concatenate([[0], ends])[unknown].tolist(), ends[unknown].tolist(), strict=True)
            rows[unknown] = [first_other + others.setdefault(text[start:end], len(others)) for start, end in spans]
            words.append(rows.astype(np.int32))
            lengths.append(np.diff(np.searchsorted(ends, line_ends, "right"), prepend=0))
        print(f"{path.name}: {len(lines):,} different lines", flush=True)
    return CutProse(
        np.concatenate(words),
        np.cumsum(np.concatenate(lengths)),
        np.array(weights, np.float32),
        np.array(talk),
        [*others],
    )


def stream_of(prose: CutProse, expansions: dict[int, list[int]], is_used: Array) -> tuple[Array, Array]:
    """The symbols of the words that are used, with START and END around each sentence, and each place's weight."""
    sizes, starts = np.zeros((2, max(expansions) + 3), np.int32)
    listing = {**expansions, len(sizes) - 1: [END, START]}
    sizes[[*listing]] = [len(each) for each in listing.values()]
    starts[[*listing]] = np.cumsum(sizes[[*listing]]) - sizes[[*listing]]
    table = np.array([symbol for each in listing.values() for symbol in each], np.uint16)
    words = np.insert(np.where(is_used, prose.words, len(sizes) - 2), prose.line_ends, len(sizes) - 1)
    weights = np.repeat(np.repeat(prose.weights, np.diff(prose.line_ends, prepend=0) + 1), sizes[words])
    ends = np.cumsum(sizes[words], dtype=np.int32)
    stream = table[np.arange(ends[-1], dtype=np.int32) + np.repeat(starts[words] - ends + sizes[words], sizes[words])]
    stream, weights = np.concatenate([[START], stream[:-1]]).astype(np.uint16), np.concatenate([[1], weights[:-1]])
    # A line's last stop, and a run of stops, leave sentences that have no words.
    firsts = np.flatnonzero(stream == START)
    is_whole = np.repeat(stream[firsts + 1] != END, np.diff(firsts, append=len(stream)))
    return stream[is_whole], weights[is_whole].astype(np.float32)


def reading_table(found: dict[tuple[int, str], Counter[tuple[int, int]]]) -> dict[str, Array]:
    """From the counts of each word's classes under each of its readings."""
    totals = Counter[int]()
    for (symbol, _), classes in found.items():
        totals[symbol] += classes.total()
    rows = sorted(
        (reading, symbol, round(-np.log(share) * STEPS_PER_NAT), *classes.most_common(1)[0][0])
        for (symbol, reading), classes in found.items()
        if (share := classes.total() / totals[symbol]) >= _LEAST_READING_SHARE and is_reading(reading)
    )
    return {
        "readings": _lines([row[0] for row in rows]),
        "reading_rows": np.array([row[1:] for row in rows], np.uint16),
    }


def shared_counts(prose: CutProse, counts: Array, dictionary: Dictionary) -> dict[int, float]:
    """Each word's count, shared among the words of its spelling by how well each fits between the same neighbours.

    The cut takes only the cheapest, by which 方 would never be read ほう.
    """
    tokens, rivals = dictionary.tokens, defaultdict(list)
    for row in range(len(tokens)):
        rivals[dictionary.spelling(row)].append(row)
    places = 1 + np.random.default_rng(SEED).choice(len(prose.words) - 2, _PLACES_FOR_READINGS, replace=False)
    places = places[np.argsort(prose.words[places], kind="stable")]
    before, after = (
        np.where(words < len(tokens), tokens[side][words % len(tokens)], NOUN)
        for words, side in ((prose.words[places - 1], "right"), (prose.words[places + 1], "left"))
    )
    shared: dict[int, float] = defaultdict(float)
    used = np.flatnonzero(counts)
    spans = (np.searchsorted(prose.words[places], used, side).tolist() for side in ("left", "right"))
    for word, first, end in zip(used.tolist(), *spans, strict=True):
        if word >= len(tokens) or first == end:
            shared[word] += counts[word]
            continue
        rows = rivals[dictionary.spelling(word)]
        costs = (
            tokens["cost"][rows].astype(float) + dictionary.connections[tokens["left"][rows], before[first:end, None]]
        )
        costs += dictionary.connections[after[first:end, None], tokens["right"][rows]]
        odds = np.exp((costs.min(axis=1, keepdims=True) - costs) / _READING_DOUBT)
        for row, share in zip(rows, (odds / odds.sum(axis=1, keepdims=True)).mean(axis=0), strict=True):
            shared[row] += counts[word] * share
    return shared


def train(prose: CutProse, dictionary: Dictionary) -> dict[str, Array]:
    first_other, words_in_lines = len(dictionary.tokens), np.diff(prose.line_ends, prepend=0)
    counts = np.bincount(prose.words, np.repeat(prose.weights, words_in_lines))
    plain = {
        word: symbols.plain(dictionary.spelling(word) if word < first_other else prose.others[word - first_other])
        for word in np.flatnonzero(counts).tolist()
    }
    # A compound is counted as its parts, so that とてもいい and とても with いい share what follows them.
    compounds = set(np.flatnonzero(dictionary.tokens["left"] != dictionary.tokens["right"]).tolist())
    frequencies: dict[str, float] = defaultdict(float)
    letters: dict[int, float] = defaultdict(float)
    for word, text in plain.items():
        frequencies[text] += counts[word] * (word not in compounds)
        for code in symbols.character_codes(text):
            letters[code] += counts[word]
    marks = {COMMA, *STOPS}
    usable = (text for text in frequencies if text and frequencies[text] and (text in marks or marks.isdisjoint(text)))
    texts = [*[""] * (UNKNOWN_KATAKANA + 1), *sorted(usable, key=lambda text: (-frequencies[text], text))][
        :_MOST_SYMBOLS
    ]
    symbol_of = {text: symbol for symbol, text in enumerate(texts) if text}
    alphabet = [
        START,
        END,
        UNKNOWN,
        *sorted(code for code in letters if UNKNOWN < code < 0x10000 and letters[code] >= 2),
    ]
    letter_of = {code: symbol for symbol, code in enumerate(alphabet)}

    # People who dictate leave most commas out, so half of the lines lose theirs.
    keeps_commas = np.repeat(np.random.default_rng(SEED).random(len(prose.weights)) < 0.5, words_in_lines)
    is_comma = np.zeros(len(counts), bool)
    is_comma[[word for word, text in plain.items() if text == COMMA]] = True
    is_used = keeps_commas | ~is_comma[prose.words]
    leaning = np.where(prose.is_conversation, prose.weights, _OTHERS_FOR_WORDS * prose.weights)
    worded = {word: symbols.word_symbols(text, symbol_of, word not in compounds) for word, text in plain.items()}
    stream = stream_of(replace(prose, weights=leaning), worded, is_used)
    arrays = _named("words", pruned_model(count_ngrams(*stream, len(texts), WORD_ORDER), WORD_BYTES))
    arrays["topics"] = packed_topics(topic_vectors(stream[0], texts))
    spelled = {word: [letter_of.get(code, UNKNOWN) for code in symbols.character_codes(plain[word])] for word in plain}
    stream = stream_of(prose, spelled, is_used)
    arrays |= _named("characters", pruned_model(count_ngrams(*stream, len(alphabet), CHARACTER_ORDER), CHARACTER_BYTES))

    found: dict[tuple[int, str], Counter[tuple[int, int]]] = defaultdict(Counter)
    for word, count in shared_counts(prose, counts, dictionary).items():
        if (
            text := plain.get(word) or symbols.plain(dictionary.spelling(word) if word < first_other else "")
        ) in symbol_of:
            reading = dictionary.reading(word) if word < first_other else to_hiragana(text)
            classes = dictionary.tokens[word].item()[:2] if word < first_other else (NOUN, NOUN)
            found[symbol_of[text], reading][classes] += round(100 * count) + 1
    return arrays | {"texts": _lines(texts), "alphabet": np.array(alphabet, np.uint16)} | reading_table(found)


def network_arrays(folder: Path, scratch: Path) -> dict[str, Array]:
    lines, chances = list[str](), list[float]()
    for path in sorted(folder.glob("*.txt.xz")):
        lines += [line for line in read_lines(path) if not is_held_out(line)]
        chances += [SOURCE_WEIGHTS.get(path.name.split(".")[0], 1)] * (len(lines) - len(chances))
    spelled = SpelledLines(lines, np.array(chances))
    scratch.mkdir(parents=True, exist_ok=True)
    arrays = trained_network(spelled, scratch / "network.pt")._asdict() | {"alphabet": spelled.alphabet.astype("u2")}
    return {f"network.{name}": array for name, array in arrays.items()}


def _named(name: str, model: Ngrams) -> dict[str, Array]:
    print(f"{name}: {len(model.symbols):,} n-grams in {len(model.backoffs):,} contexts", flush=True)
    return {f"{name}.{part}": array for part, array in model._asdict().items()}


def _lines(texts: list[str]) -> Array:
    return np.frombuffer("\n".join(texts).encode(), np.uint8)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("prose", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--output", type=Path, default=BUNDLED)
    options = parser.parse_args()
    dictionary = Dictionary()
    reader = TextReader(dictionary)
    arrays = train(cut_prose(options.prose, reader, len(dictionary.tokens)), dictionary)
    content = file_content(arrays | network_arrays(options.prose, options.scratch))
    save_bytes(options.output, content)
    print(f"{options.output}: {len(content):,} bytes")


if __name__ == "__main__":
    main()
