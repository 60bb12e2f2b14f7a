"""The search's loops and their records. `graph.Graph` sizes every array that they are given."""

import numpy as np
from numpy.typing import NDArray

from koefude.compiling import kernel

Records = NDArray[np.void]


def _record(fields: str) -> np.dtype[np.void]:
    return np.dtype([(name, np.int64) for name in fields.split()])


# A point owns the rows from the previous point's ends up to its own.
POINT = _record("arc_end prefix_end node_end")
# See `arcs.Arc`. `key` holds the UTF-8 bytes of its kana, lowest first, or 0 if it has none.
ARC = _record("source key cost after vowel left right word_cost")
# The beginning of some dictionary reading: a chain of arcs from the point `start`, which leads to `state` in the trie.
PREFIX = _record("start state cost after vowel arc parent")
# A word: `token`, read along the prefix `trail`; or, with no token, the arc `trail` by itself.
# `total` is the cost of the best path to its end, which comes through the node `previous`.
NODE = _record("start token trail left right after vowel cost total previous")
NONE = -1
UNREACHABLE = 1 << 60
# Scripts, as told by a spelling's first character.
KANJI, HIRAGANA, KATAKANA, ASCII = range(4)


@kernel()
def extend_prefixes(
    trie: Records, points: Records, arcs: Records, first_arc: int, prefixes: Records, out: Records
) -> int:
    """Follow each new arc from the trie's root and from every prefix at its source. Returns the rows written."""
    count = 0
    for index in range(first_arc, len(arcs)):
        arc = arcs[index]
        source = arc["source"]
        if arc["key"] == 0:
            continue
        first = points[source - 1]["prefix_end"] if source else 0
        for row in range(first - 1, points[source]["prefix_end"]):
            if row < first:
                parent, start, state, cost, after = NONE, source, np.int64(trie[0]["base"]), 0, arc["after"]
            else:
                prefix = prefixes[row]
                if arc["after"] and arc["after"] != prefix["vowel"]:
                    continue
                parent, start, state = row, prefix["start"], prefix["state"]
                cost, after = prefix["cost"], prefix["after"]
            key = arc["key"]
            while key:
                unit = state + (key & 255) + 1
                if not 0 <= unit < len(trie) or trie[unit]["check"] != state:
                    break
                state = np.int64(trie[unit]["base"])
                key >>= 8
            if key == 0 and 0 <= state < len(trie):
                new = out[count]
                new["start"], new["state"], new["cost"] = start, state, cost + arc["cost"]
                new["after"], new["vowel"], new["arc"], new["parent"] = after, arc["vowel"], index, parent
                count += 1
    return count


@kernel()
def connect_words(connections: NDArray[np.int16], points: Records, nodes: Records, words: Records, beam: int) -> None:
    """Viterbi's step: give each word its best predecessor, or UNREACHABLE if it is sure to fall outside the beam."""
    limit = UNREACHABLE
    for index in range(len(words)):
        word = words[index]
        start = word["start"]
        best, previous = limit - word["cost"], NONE
        for row in range(points[start - 1]["node_end"] if start else 0, points[start]["node_end"]):
            node = nodes[row]
            if node["total"] >= best:  # a point's nodes are sorted, and no connection is negative
                break
            if word["after"] and word["after"] != node["vowel"]:
                continue
            total = node["total"] + connections[word["left"], node["right"]]
            if total < best:
                best, previous = total, row
        word["previous"] = previous
        word["total"] = UNREACHABLE if previous == NONE else best + word["cost"]
        limit = min(limit, word["total"] + beam)


@kernel()
def _script_at(spellings: NDArray[np.uint8], offset: int) -> int:
    if offset + 2 >= len(spellings) or spellings[offset] < 0x80:
        return ASCII
    if spellings[offset] != 0xE3:
        return KANJI
    rest = 256 * int(spellings[offset + 1]) + int(spellings[offset + 2])
    return HIRAGANA if 0x8181 <= rest < 0x82A0 else KATAKANA if 0x82A0 <= rest < 0x8400 else KANJI


@kernel()
def list_words(
    trie: Records,
    tokens: Records,
    overflowed: tuple[int, int],
    spellings: NDArray[np.uint8],
    script_costs: NDArray[np.int16],
    arcs: Records,
    first_arc: int,
    prefixes: Records,
    first_prefix: int,
    out: Records,
) -> int:
    """Write the words that end at the new point, as far as `out` has room. Returns how many there are."""
    count = 0
    for index in range(first_prefix, len(prefixes)):
        prefix = prefixes[index]
        unit = trie[prefix["state"]]
        if unit["check"] != prefix["state"] or unit["base"] >= 0:
            continue
        value = -int(unit["base"]) - 1
        first, size = value >> 8, value & 255
        if first == overflowed[0] or first == overflowed[1]:
            first, size = first - 1, size + 256
        for row in range(first, min(first + size, len(tokens))):
            if count < len(out):
                token, word = tokens[row], out[count]
                word["start"], word["token"], word["trail"] = prefix["start"], row, index
                word["left"], word["right"] = token["left"], token["right"]
                word["after"], word["vowel"] = prefix["after"], prefix["vowel"]
                script = _script_at(spellings, token["spelling"])
                word["cost"] = prefix["cost"] + token["cost"] + script_costs[script, token["left"]]
            count += 1
    for index in range(first_arc, len(arcs)):
        if count < len(out):
            arc, word = arcs[index], out[count]
            word["start"], word["token"], word["trail"] = arc["source"], NONE, index
            word["left"], word["right"] = arc["left"], arc["right"]
            word["after"], word["vowel"] = arc["after"], arc["vowel"]
            word["cost"] = arc["cost"] + arc["word_cost"]
        count += 1
    return count
