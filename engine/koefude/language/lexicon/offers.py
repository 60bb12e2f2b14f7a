"""Symbols, letters, emoji and dates by their names. They are offered beside a sentence, and never enter its search."""

import bisect
import datetime
import functools
import re
from collections.abc import Callable, Sequence

from koefude.language.personal.words import PARTS
from koefude.language.spoken import vowel_of
from koefude.tables import read_table

_MOST_OFFERS = 15
_TO_SAID = str.maketrans("ぁぃぅぇぉっゃゅょゎをぢづゔ", "あいうえおつやゆよわおじずぶ")
_VOWELS = {vowel_of(kana): kana for kana in "あいうえお"}

_ERAS = (("令和", datetime.date(2019, 5, 1)), ("平成", datetime.date(1989, 1, 8)))
_WEEKDAYS = "月火水木金土日"
# Each name's distance from the present.
_DAYS = {"おととい": -2, "いっさくじつ": -2, "きのう": -1, "さくじつ": -1, "きょう": 0, "ほんじつ": 0, "ひづけ": 0}
_DAYS |= {"あした": 1, "あす": 1, "みょうにち": 1, "あさって": 2, "みょうごにち": 2, "しあさって": 3}
_MONTHS = {"せんせんげつ": -2, "せんげつ": -1, "こんげつ": 0, "らいげつ": 1, "さらいげつ": 2}
_YEARS = {"おととし": -2, "きょねん": -1, "さくねん": -1, "ことし": 0, "ほんねん": 0, "らいねん": 1, "さらいねん": 2}
_TIMES = {"いま": 0, "じこく": 0}

_Writer = Callable[[datetime.datetime, int], list[str]]


def offered_for(reading: str, now: datetime.datetime | None = None) -> list[str]:
    """What a reading in hiragana may name, the likeliest first. Dates count from `now`, or else from the clock.

    >>> offered_for("こめじるし")
    ['※']
    """
    name = _as_heard(reading)
    found = _symbols().get(name, [])
    if name in _dates():
        write, distance = _dates()[name]
        found = write(now or datetime.datetime.now().astimezone(), distance) + found
    return found[:_MOST_OFFERS]


class OwnOffers:
    """The user's faces, symbols and other words that are only offered.

    It indexes the words of each first kana only when that is heard, so that a large dictionary opens quickly.
    """

    def __init__(self, words: Sequence[tuple[str, str, str]] = ()) -> None:
        """Each of `words` is a reading, a text and a part of speech. They are sorted."""
        self._words = words
        self._named = functools.cache(self._beginning_with)

    def offered_for(self, reading: str) -> list[str]:
        """The user's own, and then those that everyone has."""
        name = _as_heard(reading)
        own = self._named(name[0]).get(name, []) if name and self._words else []
        return list(dict.fromkeys([*own, *offered_for(reading)]))

    def _beginning_with(self, heard: str) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for code in (ord(heard), *(code for code, said in _TO_SAID.items() if said == ord(heard))):
            first, end = (bisect.bisect_left(self._words, (chr(code + step),)) for step in (0, 1))
            for reading, text, part in self._words[first:end]:
                if PARTS[part].only_offered:
                    found.setdefault(_as_heard(reading), []).append(text)
        return found


@functools.lru_cache(1024)
def _as_heard(reading: str) -> str:
    """One form for all the spellings that sound alike: あっとまーく and あつとまあく, きょう and きよお."""
    heard = ""
    for kana in reading.translate(_TO_SAID):
        vowel = _VOWELS.get(vowel_of(heard[-1:]), "")
        heard += vowel if vowel and (kana == "ー" or vowel + kana in ("えい", "おう")) else kana
    return heard


@functools.cache
def _symbols() -> dict[str, list[str]]:
    """A name that stands in several rows has the symbols of them all, in the table's order."""
    found: dict[str, list[str]] = {}
    for row in read_table("language/symbols.tsv"):
        for name in map(_as_heard, row["names"].split()):
            found[name] = list(dict.fromkeys([*found.get(name, ()), *row["symbols"].split()]))
    return found


@functools.cache
def _dates() -> dict[str, tuple[_Writer, int]]:
    kinds = ((_DAYS, _day), (_MONTHS, _month), (_YEARS, _year), (_TIMES, _time))
    return {_as_heard(name): (write, distance) for names, write in kinds for name, distance in names.items()}


def _years_of(date: datetime.date) -> list[str]:
    """Its Western year, and its era's, unless the clock is set before them all."""
    eras = [f"{name}{date.year - first.year + 1}年" for name, first in _ERAS if date >= first]
    return [f"{date.year}年", *(re.sub(r"(?<=\D)1年", "元年", era) for era in eras[:1])]


def _day(now: datetime.datetime, distance: int) -> list[str]:
    date = now.date() + datetime.timedelta(distance)
    day, weekday = f"{date.month}月{date.day}日", _WEEKDAYS[date.weekday()]
    full = [year + day for year in _years_of(date)]
    return [*full, day, f"{day}（{weekday}）", f"{date:%Y/%m/%d}", date.isoformat(), f"{weekday}曜日"]


def _month(now: datetime.datetime, distance: int) -> list[str]:
    years, month = divmod(now.month - 1 + distance, 12)
    date = datetime.date(now.year + years, month + 1, 1)
    return [f"{year}{date.month}月" for year in (*_years_of(date), "")]


def _year(now: datetime.datetime, distance: int) -> list[str]:
    return _years_of(datetime.date(now.year + distance, 12, 31))


def _time(now: datetime.datetime, distance: int) -> list[str]:
    time = now + datetime.timedelta(minutes=distance)
    half = "午前" if time.hour < 12 else "午後"
    return [f"{time.hour}時{time.minute}分", f"{half}{time.hour % 12}時{time.minute}分", f"{time:%H:%M}"]
