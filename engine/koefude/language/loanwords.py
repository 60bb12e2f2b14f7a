"""Foreign words and names that the dictionary lacks, written in katakana."""

import re
from collections.abc import Collection

from koefude.language.kana import to_katakana
from koefude.language.vocabulary import Entry

_KANA = frozenset(map(chr, range(ord("ぁ"), ord("ゔ") + 1))) - set("をゐゑぢづ") | {"ー"}
_FIRST_KANA = _KANA - set("ぁぃぅぇぉゃゅょゎっんー")
_LONGEST = 9
# Spellings that no native word has.
_FOREIGN = re.compile("ゔ|[うくぐすずつふ][ぁぃぇぉ]|[きぎしじちにひびぴみりい]ぇ|[てで][ぃゃゅょ]|[とど]ぅ|ふ[ゃゅょ]")

# In the dictionary's units of cost.
_WORD_COST = 5000
_KANA_COST = 1700
_NATIVE_COST = 4000


class Loanwords:
    """A vocabulary of every short run of kana that has ー or a foreign spelling."""

    def following(self, beginning: str) -> Collection[str]:
        if len(beginning) == _LONGEST:
            return ()
        return _KANA if beginning else _FIRST_KANA

    def entries(self, reading: str) -> Collection[Entry]:
        if len(reading) < 2 or reading.endswith("っ"):
            return ()
        foreign = _FOREIGN.search(reading)
        if not foreign and "ー" not in reading:
            return ()
        cost = _WORD_COST + _KANA_COST * len(reading) + (0 if foreign else _NATIVE_COST)
        return (Entry(reading, to_katakana(reading), cost),)
