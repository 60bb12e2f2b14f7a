"""Numbers up to the 兆s, with their counters, in digits and in kanji."""

import functools
from collections.abc import Collection, Iterator
from typing import NamedTuple

from koefude.language.counters import COUNTERS, IRREGULAR, Counter, joined
from koefude.language.grammar import COUNTER, DIGITS
from koefude.language.vocabulary import Entry, WordList

_DIGIT_READINGS = ("いち", "に", "さん", "よん", "ご", "ろく", "なな", "はち", "きゅう")
_SHORT_DIGITS = {"よ": 4, "し": 4, "しち": 7, "く": 9}
_KANJI = "一二三四五六七八九"
_PLACES = {1000: Counter("千", "せん"), 100: Counter("百", "ひゃく"), 10: Counter("十", "じゅう")}
_MYRIADS = {10**12: Counter("兆", "ちょう"), 10**8: Counter("億", "おく"), 10**4: Counter("万", "まん")}
_VOICED = {300: "さんびゃく", 3000: "さんぜん"}

# In the dictionary's units of cost.
_NUMBER_COST = 2500
_PART_COST = 500
_COUNTER_COST = 1200
_LONE_DIGIT_COST = 2000  # にほん and ごかい are mostly other words
_IRREGULAR_COST = 6000  # the dictionary has the usual spelling of each
_OTHER_SPELLING_COST = 700

_FIRST_KANA = frozenset(
    word[0] for word in (*_DIGIT_READINGS, *_SHORT_DIGITS, *(unit.reading for unit in _PLACES.values()))
)


class _Number(NamedTuple):
    """A number as far as it has been said."""

    value: int = 0
    parts: int = 0
    place: int = 10**4  # the next part must be of a lower place
    myriad: int = 10**16  # and the next myriad below this


class _Part(NamedTuple):
    """A digit in its place, with the myriad and the counter that follow it, if any."""

    value: int
    place: int
    myriad: int = 1
    counter: Counter | None = None


class Numbers:
    """A vocabulary without end: readings are parsed, part by part."""

    def following(self, beginning: str) -> Collection[str]:
        return _following(beginning)

    def entries(self, reading: str) -> Collection[Entry]:
        return _entries(reading)


def in_kanji(value: int) -> str:
    """
    >>> in_kanji(12_026)
    '一万二千二十六'
    """
    for size, unit in (*_MYRIADS.items(), *_PLACES.items()):
        if value >= size:
            count, rest = divmod(value, size)
            return ("" if count == 1 and size in _PLACES else in_kanji(count)) + unit.text + in_kanji(rest)
    return _KANJI[value - 1] if value else ""


def _with_myriads(value: int) -> str:
    """Digits as newspapers print them: 1万2026."""
    for size, unit in _MYRIADS.items():
        if value >= size:
            return f"{value // size}{unit.text}{_with_myriads(value % size)}"
    return str(value or "")


_IRREGULAR = WordList(
    Entry(reading, number + counter, _IRREGULAR_COST, (DIGITS, COUNTER))
    for reading, value, counter in IRREGULAR
    for number in (str(value), in_kanji(value))
)


@functools.cache
def _digits_in_places() -> list[tuple[str, _Part]]:
    found = [("いっせん", _Part(1000, 1000))]
    for digit, reading in enumerate(_DIGIT_READINGS, 1):
        found.append((reading, _Part(digit, 1)))
        for place, unit in _PLACES.items():
            said = unit.reading if digit == 1 else _VOICED.get(digit * place)
            plain = digit == 4 or place == 10  # よんひゃく never hardens
            found.append(
                (said or (reading + unit.reading if plain else joined(reading, unit)[0]), _Part(digit * place, place))
            )
    return found


@functools.cache
def _parts(first_kana: str) -> list[tuple[str, _Part]]:
    """Every part whose reading begins so."""
    bare = [(reading, part) for reading, part in _digits_in_places() if reading[0] == first_kana]
    bare += [
        (said, part._replace(myriad=size))
        for reading, part in bare
        for size, unit in _MYRIADS.items()
        for said in joined(reading, unit)
    ]
    counted = [
        (said, part._replace(counter=counter))
        for reading, part in bare
        for counter in COUNTERS
        for said in joined(reading, counter)
    ]
    short = [
        (reading + counter.reading, _Part(_SHORT_DIGITS[reading], 1, counter=counter))
        for counter in COUNTERS
        for reading in counter.digits
        if reading[0] == first_kana
    ]
    return bare + counted + short


def _may_follow(number: _Number, part: _Part) -> bool:
    too_many = part.counter and part.counter.most and _with_part(number, part).value > part.counter.most
    return part.place < number.place and part.myriad < number.myriad and not too_many


def _with_part(number: _Number, part: _Part) -> _Number:
    if part.myriad == 1:
        return _Number(number.value + part.value, number.parts + 1, part.place, number.myriad)
    group = number.value % 10**4
    return _Number(number.value - group + (group + part.value) * part.myriad, number.parts + 1, myriad=part.myriad)


@functools.cache
def _index(beginning: str) -> tuple[list[_Part], dict[str, list[_Part]]]:
    """The parts that are read exactly so, and those that go on, by their next kana."""
    whole: list[_Part] = []
    longer: dict[str, list[_Part]] = {}
    for reading, part in _parts(beginning[0]):
        if reading.startswith(beginning):
            (whole if reading == beginning else longer.setdefault(reading[len(beginning)], [])).append(part)
    return whole, longer


@functools.lru_cache(4096)
def _parses(reading: str) -> list[tuple[_Number, str]]:
    """Each way to read it as a number followed by the beginning, perhaps empty, of one more part."""
    if not reading:
        return [(_Number(), "")]
    kana = reading[-1]
    going_on = [
        (number, begun + kana)
        for number, begun in _parses(reading[:-1])
        if kana in (_index(begun)[1] if begun else _FIRST_KANA)
    ]
    return going_on + [(number, "") for number, counter in _finished(going_on) if counter is None]


def _finished(parses: list[tuple[_Number, str]]) -> Iterator[tuple[_Number, Counter | None]]:
    for number, begun in parses:
        for part in _index(begun)[0] if begun else ():
            if _may_follow(number, part):
                yield _with_part(number, part), part.counter


@functools.lru_cache(4096)
def _following(beginning: str) -> frozenset[str]:
    regular = (_index(begun)[1] if begun else _FIRST_KANA for _, begun in _parses(beginning))
    return frozenset(_IRREGULAR.following(beginning)).union(*regular)


@functools.lru_cache(4096)
def _entries(reading: str) -> tuple[Entry, ...]:
    found = list(_IRREGULAR.entries(reading))
    for number, counter in _finished(_parses(reading)):
        lone_digit = number.value < 10
        if lone_digit and counter is None:  # the dictionary has these
            continue
        cost = _NUMBER_COST + _PART_COST * number.parts + _LONE_DIGIT_COST * lone_digit + _COUNTER_COST * bool(counter)
        spellings = [_with_myriads(number.value), in_kanji(number.value), str(number.value)]
        if number.parts == 1 and not (counter and counter.in_figures):  # round numbers read as words
            spellings.insert(0, spellings[1])
        suffix, right = (counter.text, counter.word_class) if counter else ("", DIGITS)
        for rank, text in enumerate(dict.fromkeys(spellings)):
            found.append(Entry(reading, text + suffix, cost + rank * _OTHER_SPELLING_COST, (DIGITS, right)))
    return tuple(found)
