"""The loops that walk the n-grams, and those of the user's own writing. All costs here are in nats."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from koefude.arrays import Doubles, Ints
from koefude.compiling import kernel, wide
from koefude.language.model.file import HAS_STATE, RANK_BLOCK, STEPS_PER_NAT, Ngrams
from koefude.language.model.symbols import END, START, UNKNOWN, UNKNOWN_KATAKANA

STATE_BITS = 21  # a history is three states: of the words, of the characters and of the user's writing
START_STATE = 1  # of all three, since START is the first symbol that each of them lists
# What `measure` gives for a word after a history, in this order.
MEASURES = ("words", "characters", "rarity", "reading", "count", "unknown", "joined", "habit", "taste")

_MASK = (1 << STATE_BITS) - 1
_LONGEST_RUN = 7  # characters of the user's writing that are counted together
# By the length of a context: how many of the user's own continuations weigh as much as all that was known before.
_PRIOR_COUNTS = (200_000.0, 8000.0, 1000.0, 100.0, 12.0, 4.0, 2.0)
_TASTE_PRIOR = 10_000.0  # characters
_MOST_TASTE = 3.0


class OwnRuns(NamedTuple):
    """How often the user has written each short run of characters, as a trie. Node 0 is the empty run."""

    keys: Ints  # an open-addressed table: a node and a code point, or 0 for a free slot
    children: NDArray[np.int32]  # the node that each key leads to
    nodes: NDArray[np.int32]  # for each: its count, the count of its continuations, its suffix and its length


def count_runs(codes: Ints) -> OwnRuns:
    """`codes` begin with START, and have the newest writing first, since counting stops when the trie is full."""
    room = min(len(codes) * _LONGEST_RUN + 1, _MASK)
    slots = 1 << (3 * room // 2).bit_length()
    runs = OwnRuns(np.zeros(slots, np.int64), np.zeros(slots, np.int32), np.zeros((room, 4), np.int32))
    _count_runs(codes, runs)
    return runs


@kernel()
def _slot(runs: OwnRuns, node: int, code: int) -> tuple[int, int]:
    """Where the node's child stands in the table, or would stand, and its key."""
    key, mask = (node << 21 | code) + 1, len(runs.keys) - 1
    slot = (key * 0x2545F4914F6CDD1D >> 32) & mask
    while runs.keys[slot] not in (0, key):
        slot = (slot + 1) & mask
    return slot, key


@kernel()
def _count_runs(codes: Ints, runs: OwnRuns) -> None:
    used, size = 1, 0
    ending = np.zeros(_LONGEST_RUN + 1, np.int64)  # the nodes of the runs that end here, by length
    for code in codes:
        size = 1 if code == START else min(size + 1, _LONGEST_RUN)
        if used + size > len(runs.nodes):
            return
        shorter = context = 0
        for length in range(1, size + 1):
            slot, key = _slot(runs, context, code)
            if not runs.keys[slot]:
                runs.keys[slot], runs.children[slot] = key, used
                runs.nodes[used, 2], runs.nodes[used, 3] = shorter, length
                used += 1
            shorter = wide(runs.children[slot])
            runs.nodes[shorter, 0] += 1
            runs.nodes[context, 1] += code != START
            context, ending[length] = ending[length], shorter


@kernel()
def _own_step(runs: OwnRuns, node: int, code: int, cost: float) -> tuple[float, int]:
    """How much less the character costs once the user's writing is mixed in, and the node that follows."""
    known = np.exp(-cost)
    own, rest, following = 0.0, 1.0, -1
    while True:  # from the longest context down, each taking its part of what the longer ones have left
        slot, _ = _slot(runs, node, code)
        prior = _PRIOR_COUNTS[runs.nodes[node, 3]]
        whole = runs.nodes[node, 1] + prior
        if runs.keys[slot]:
            child = wide(runs.children[slot])
            own += rest * runs.nodes[child, 0] / whole
            if following < 0 and runs.nodes[child, 3] < _LONGEST_RUN:
                following = child
        rest *= prior / whole
        if node == 0:
            return np.log(own / known + rest), max(following, 0)
        node = wide(runs.nodes[node, 2])


@kernel()
def _find(model: Ngrams, state: int, symbol: int) -> int:
    """The state's arc for the symbol, or -1."""
    if state == 0:
        return symbol
    low, high = wide(model.firsts[state]), wide(model.firsts[state + 1])
    end = high
    while low < high:
        middle = (low + high) >> 1
        if model.symbols[middle] < symbol:
            low = middle + 1
        else:
            high = middle
    return low if low < end and model.symbols[low] == symbol else -1


@kernel()
def step(model: Ngrams, state: int, symbol: int) -> tuple[float, int]:
    """The symbol's cost, and the state after it."""
    if symbol == START:
        return 0.0, START_STATE
    cost, is_priced = 0, False
    while True:
        arc = _find(model, state, symbol)
        if arc >= 0:
            if not is_priced:
                cost, is_priced = cost + (wide(model.costs[arc]) & ~HAS_STATE), True
            if model.costs[arc] & HAS_STATE:
                following = 1 + wide(model.ranks[arc // RANK_BLOCK])
                for earlier in range(arc - arc % RANK_BLOCK, arc):
                    following += model.costs[earlier] >= HAS_STATE
                return cost / STEPS_PER_NAT, following
        elif not is_priced:
            cost += wide(model.backoffs[state]) & 0xFF
        if state == 0:
            return cost / STEPS_PER_NAT, 0
        state = wide(model.backoffs[state]) >> 8


@kernel()
def _taste(characters: Ngrams, letters: NDArray[np.uint16], runs: OwnRuns, codes: Ints) -> float:
    """How much more often than others the user writes this word, wherever it stands."""
    node, state, cost = 0, 0, 0.0
    for code in codes[:_LONGEST_RUN]:
        slot, _ = _slot(runs, node, code)
        if not runs.keys[slot] or code <= END:
            return 0.0
        node = wide(runs.children[slot])
        more, state = step(characters, state, wide(letters[code]) if code < len(letters) else UNKNOWN)
        cost += more
    if len(codes) <= 2 and (codes < 0x3100).all():  # so few kana are mostly counted inside other words
        return 0.0
    repeats = runs.nodes[node, 0] - 1  # what was written once shows no taste
    ratio = (repeats * np.exp(cost) + _TASTE_PRIOR) / (runs.nodes[0, 1] + _TASTE_PRIOR)
    return min(max(np.log(ratio), 0.0), _MOST_TASTE)


@kernel()
def measure(
    words: Ngrams,
    characters: Ngrams,
    letters: NDArray[np.uint16],
    runs: OwnRuns,
    coded: Ints,
    owners: Ints,
    histories: Ints,
) -> tuple[Doubles, Ints]:
    """The MEASURES of a text after each history, and the history that follows.

    `coded` has, for each text in turn, its counts of word symbols and of code points, the stored cost of its reading,
    a compound's words beyond two, and then the symbols and code points. `owners` gives the number of each
    history's text, in rising order.
    """
    measures, following = np.zeros((len(owners), len(MEASURES))), np.empty(len(owners), np.int64)
    at, owner, has_own = 0, 0, runs.nodes[0, 1] > 0
    for pair in range(len(owners)):
        while owner < owners[pair]:
            at, owner = at + 4 + coded[at] + coded[at + 1], owner + 1
        middle, history = at + 4 + coded[at], histories[pair]
        codes = coded[middle : middle + coded[at + 1]]
        word_state, letter_state, node = history & _MASK, history >> STATE_BITS & _MASK, history >> 2 * STATE_BITS
        word_cost = letter_cost = rarity = word_count = unknown = habit = taste = 0.0
        for symbol in coded[at + 4 : middle]:
            cost, word_state = step(words, word_state, symbol)
            word_cost += cost
            if symbol > END:
                rarity, word_count = rarity + (words.costs[symbol] & (HAS_STATE - 1)) / STEPS_PER_NAT, word_count + 1
            unknown += END < symbol <= UNKNOWN_KATAKANA
        for code in codes:
            letter = wide(letters[code]) if code < len(letters) else UNKNOWN
            cost, letter_state = step(characters, letter_state, letter)
            letter_cost += cost
            if code == START:
                node = START_STATE
            elif has_own:
                gain, node = _own_step(runs, node, code, cost)
                habit += gain
        if has_own:
            is_new = pair == 0 or owners[pair - 1] != owner
            taste = _taste(characters, letters, runs, codes) if is_new else measures[pair - 1, -1]
        found = (
            word_cost,
            letter_cost,
            rarity,
            coded[at + 2] / STEPS_PER_NAT,
            word_count,
            unknown,
            float(coded[at + 3]),
            habit,
            taste,
        )
        for column in range(len(found)):
            measures[pair, column] = found[column]
        following[pair] = word_state | letter_state << STATE_BITS | (node if has_own else START_STATE) << 2 * STATE_BITS
    return measures, following


def word_state_of(history: int) -> int:
    return history & _MASK


@kernel()
def likeliest_after(model: Ngrams, state: int, most_cost: float) -> list[tuple[float, int, int]]:
    """The cost, symbol and next state of each symbol that costs less than so much, cheapest first."""
    found = [(0.0, 0, 0)][:0]
    context, spent, limit = state, 0, most_cost * STEPS_PER_NAT
    while context and spent < limit:  # no word is likely enough for the empty context to matter
        for arc in range(wide(model.firsts[context]), wide(model.firsts[context + 1])):
            if spent + (model.costs[arc] & (HAS_STATE - 1)) < limit:
                symbol = wide(model.symbols[arc])
                cost, following = step(model, state, symbol)
                if cost < most_cost and (cost, symbol, following) not in found:
                    found.append((cost, symbol, following))
        spent, context = spent + (wide(model.backoffs[context]) & 0xFF), wide(model.backoffs[context]) >> 8
    found.sort()
    return found


@kernel()
def costs_after(model: Ngrams, state: int, symbols: NDArray[np.uint16]) -> Doubles:
    """The cost of each of the symbols."""
    costs = np.empty(len(symbols))
    for index in range(len(symbols)):
        context, spent = state, 0
        symbol = wide(symbols[index])
        arc = _find(model, context, symbol)
        while arc < 0:
            spent, context = spent + (wide(model.backoffs[context]) & 0xFF), wide(model.backoffs[context]) >> 8
            arc = _find(model, context, symbol)
        costs[index] = (spent + (model.costs[arc] & (HAS_STATE - 1))) / STEPS_PER_NAT
    return costs
