"""Counters, and how they and the number before them change each other's sound."""

from typing import NamedTuple

from koefude.language.grammar import COUNTER, HOUR, MONTH

_K, _S_AND_T, _H, _P, _B = "かきくけこ", "さしすせそたちつてと", "はひふへほ", "ぱぴぷぺぽ", "ばびぶべぼ"
_CLIPPED = {"いち": ("いっ",), "はち": ("はっ",), "ゅう": ("ゅっ", "っ"), "ろく": ("ろっ",), "ゃく": ("ゃっ",)}
_VOICED_AFTER_N = "本杯匹"  # さんぼん, where the others have さんぷん


class Counter(NamedTuple):
    text: str
    reading: str
    word_class: int = COUNTER
    most: int | None = None
    digits: tuple[str, ...] = ()  # short forms of 4, 7 and 9 that it takes

    @property
    def in_figures(self) -> bool:
        """Dates and times are written in digits, even when they are round."""
        return self.text in "月日時分秒"


def _plain(listing: str) -> list[Counter]:
    return [Counter(text, reading) for text, reading in (pair.split(":") for pair in listing.split())]


COUNTERS = (
    Counter("年", "ねん", digits=("よ", "しち")),
    Counter("月", "がつ", MONTH, 12, ("し", "しち", "く")),
    Counter("日", "にち", digits=("しち", "く")),
    Counter("時", "じ", HOUR, 24, ("よ", "しち", "く")),
    Counter("時間", "じかん", digits=("よ", "しち", "く")),
    Counter("人", "にん", digits=("よ", "しち")),
    Counter("円", "えん", digits=("よ",)),
    *_plain("分:ふん 秒:びょう 週間:しゅうかん か月:かげつ 歳:さい 世紀:せいき 泊:はく 回:かい 階:かい 度:ど 番:ばん"),
    *_plain("個:こ 本:ほん 枚:まい 台:だい 冊:さつ 匹:ひき 頭:とう 杯:はい 件:けん 軒:けん 点:てん 通:つう 着:ちゃく"),
    *_plain(
        "足:そく 歩:ほ 発:はつ 票:ひょう 名:めい 倍:ばい 号:ごう 丁目:ちょうめ ページ:ぺーじ パーセント:ぱーせんと"
    ),
)

_FIRST_DAYS = ("ついたち", "ふつか", "みっか", "よっか", "いつか", "むいか", "なのか", "ようか", "ここのか", "とおか")
# Readings that no rule gives.
IRREGULAR = (
    *((reading, day, "日") for day, reading in enumerate(_FIRST_DAYS, 1)),
    ("じゅうよっか", 14, "日"),
    ("はつか", 20, "日"),
    ("にじゅうよっか", 24, "日"),
    ("ひとり", 1, "人"),
    ("ふたり", 2, "人"),
)


def joined(number: str, counter: Counter) -> list[str]:
    """The readings of a number's last part followed by the counter: いち and ほん are いっぽん."""
    first, rest = counter.reading[0], counter.reading[1:]
    ending = number[-2:]
    hard = _P[_H.index(first)] if first in _H else first
    clips = first in _K + _H + _P or (first in _S_AND_T and not ending.endswith("く"))
    if clips and ending in _CLIPPED and not number.endswith("きゅう"):
        clipped = [number[:-2] + short + hard + rest for short in _CLIPPED[ending]]
        return [*clipped, number + counter.reading] if ending == "はち" else clipped
    if first in _H and number.endswith("ん"):
        if counter.text not in _VOICED_AFTER_N:
            return [number + hard + rest, number + counter.reading]
        if number != "よん":
            return [number + _B[_H.index(first)] + rest]
    return [number + counter.reading]
