"""What else a whole composition may be: its likeliest repairs, and the sentences that they add up to."""

import bisect
import itertools
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import replace

from koefude.language.conversion import Conversion, Phrase, Repair
from koefude.language.kana import to_hiragana, to_katakana
from koefude.language.lexicon.offers import OwnOffers
from koefude.language.search.graph import Graph
from koefude.language.search.paths import conversion_of
from koefude.language.search.rivals import Detour, Detours

_ORDINARY_FIRST = 8  # spellings or sentences that stand before any symbol or date
_REPAIRS_FIRST = 4
_MOST_OFFERS = 20
_LONGEST_NAME = 3  # phrases into which a symbol's name may have been cut
_READINGS_OFFERED_FOR = 3  # of a phrase's spellings
_PARTICLES = ("", *"はがをのにとでもへ", "から", "まで", "には", "では", "です")


def likeliest_repairs(
    best: Conversion, graph: Graph, pins: Collection[Phrase], count: int, own: OwnOffers
) -> list[Repair]:
    if count < 1 or not best.phrases:
        return []
    detours, breaks = Detours(graph), {edge for pin in pins for edge in (pin.start, pin.end)}
    # Where each phrase of the best sentence begins, counted in words and in characters.
    sounds = [0, *itertools.accumulate(len(word.said) for word in detours.best)]
    firsts = [bisect.bisect_left(sounds, phrase.start) for phrase in best.phrases] + [len(detours.best)]

    def repair_of(detour: Detour) -> Repair:
        first, last = bisect.bisect_right(firsts, detour.first) - 1, bisect.bisect_left(firsts, detour.last)
        words = (*detours.best[firsts[first] : detour.first], *detour.words, *detours.best[detour.last : firsts[last]])
        phrases = conversion_of(words, breaks, best.phrases[first].start).phrases
        return _repair(best, first, last, phrases, detour.cost / graph.per_nat)

    found: dict[str, Repair] = {}
    for repair in map(repair_of, detours):
        if repair.sentence != best.text:
            found.setdefault(repair.sentence, repair)
        if len(found) == count:
            break
    repairs = list(found.values())
    cost = max((each.cost for each in repairs[:_REPAIRS_FIRST]), default=0.0)
    offers = (each for each in _offers(best, cost, own) if each.sentence not in found)
    last = [
        each
        for each in offers
        if each.phrases[0].end == len(best.said) and each.phrases[0].start >= max(breaks, default=0)
    ]
    in_kana = (
        each for each in _in_kana(best, pins, repairs[-1].cost if repairs else 0.0) if each.sentence not in found
    )
    listed = itertools.chain(repairs[:_REPAIRS_FIRST], last[:1], repairs[_REPAIRS_FIRST:], in_kana)
    return list(itertools.islice(listed, count))


def other_sentences(best: Conversion, graph: Graph, breaks: Container[int], own: OwnOffers) -> Iterator[Conversion]:
    """The best sentence, and then each other one. Those with a symbol or a date follow the first few."""
    ordinary, seen = _combined(graph, breaks), set()
    offered = (
        _with(best, each.phrases[0]) for each in _offers(best, 0.0, own) if not _crosses(each.phrases[0], breaks)
    )
    for sentence in itertools.chain(
        itertools.islice(ordinary, _ORDINARY_FIRST), itertools.islice(offered, _MOST_OFFERS), ordinary
    ):
        if sentence.text not in seen:
            seen.add(sentence.text)
            yield sentence


def with_offers(spellings: Sequence[Phrase], own: OwnOffers) -> list[Phrase]:
    """A phrase's spellings, with the symbols and dates that it may name after the first few."""
    readings = {each.reading: each for each in reversed(spellings[:_ORDINARY_FIRST])}
    named = [*reversed(readings.values())][:_READINGS_OFFERED_FOR]
    offers = [replace(each, text=text) for each in named for text in _offered(each.reading, own)]
    found: dict[str, Phrase] = {}
    for each in (*spellings[:_ORDINARY_FIRST], *offers[:_MOST_OFFERS], *spellings[_ORDINARY_FIRST:]):
        found.setdefault(each.text, each)
    return list(found.values())


def _combined(graph: Graph, breaks: Container[int]) -> Iterator[Conversion]:
    detours, seen = Detours(graph), set()
    shared: dict[object, Phrase] = {}  # long sentences differ in few phrases, and so are kept in little memory
    for taken in detours.combinations():
        words = list(detours.best)
        for detour in sorted(taken, key=lambda detour: -detour.first):
            words[detour.first : detour.last] = detour.words
        if (text := "".join(word.text for word in words)) not in seen:
            seen.add(text)
            found = conversion_of(words, breaks)
            yield replace(
                found, phrases=tuple(shared.setdefault((each, each.said, each.classes), each) for each in found.phrases)
            )


def _offers(best: Conversion, cost: float, own: OwnOffers) -> Iterator[Repair]:
    """For each run of phrases that names something, the longest runs first."""
    phrases = best.phrases
    for length in range(_LONGEST_NAME, 0, -1):
        for first in range(len(phrases) - length + 1):
            run = phrases[first : first + length]
            reading = "".join(phrase.reading for phrase in run)
            for text in _offered(reading, own):
                start, end = run[0].start, run[-1].end
                phrase = Phrase(
                    text, reading, start, end, best.said[start:end], (run[0].classes[0], run[-1].classes[1])
                )
                yield _repair(best, first, first + length, (phrase,), cost)


def _in_kana(best: Conversion, pins: Container[Phrase], cost: float) -> Iterator[Repair]:
    """Each free phrase in hiragana, and then each in katakana. The beam often drops these, yet people write them."""
    for script in (to_hiragana, to_katakana):
        for at, phrase in enumerate(best.phrases):
            if phrase not in pins and (text := script(phrase.reading)) != phrase.text:
                yield _repair(best, at, at + 1, (replace(phrase, text=text),), cost)


def _offered(reading: str, own: OwnOffers) -> list[str]:
    """A name may have a particle after it."""
    endings = (ending for ending in _PARTICLES if reading.endswith(ending) and reading != ending)
    return [text + ending for ending in endings for text in own.offered_for(reading.removesuffix(ending))]


def _repair(best: Conversion, first: int, last: int, phrases: tuple[Phrase, ...], cost: float) -> Repair:
    parts = (best.phrases[:first], best.phrases[first:last], phrases, best.phrases[last:])
    before, replaced, text, after = ("".join(phrase.text for phrase in part) for part in parts)
    return Repair(phrases, replaced, before + text + after, cost)


def _crosses(phrase: Phrase, breaks: Container[int]) -> bool:
    """Whether it may touch a chosen phrase."""
    return any(edge in breaks for edge in range(phrase.start + 1, phrase.end)) or (
        phrase.start in breaks and phrase.end in breaks
    )


def _with(best: Conversion, phrase: Phrase) -> Conversion:
    before, after = (
        [each for each in best.phrases if each.end <= phrase.start],
        [each for each in best.phrases if each.start >= phrase.end],
    )
    phrases = (*before, phrase, *after)
    return replace(best, text="".join(each.text for each in phrases), phrases=phrases)
