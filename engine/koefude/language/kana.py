"""Hiragana, katakana and the forms in which a reading may arrive."""

import re
import unicodedata

from koefude.syllables import SYLLABLES

_HIRAGANA = "".join(map(chr, range(ord("ぁ"), ord("ゔ") + 1)))
_KATAKANA = "".join(map(chr, range(ord("ァ"), ord("ヴ") + 1)))
_TO_HIRAGANA = str.maketrans(_KATAKANA, _HIRAGANA)
_TO_KATAKANA = str.maketrans(_HIRAGANA, _KATAKANA)
_READING = re.compile("[ぁ-ゔー]+")
_HALF_WIDTH = re.compile("[｡-ﾟ]+")
_KANA_AND_VOICING_MARK = re.compile("[ぁ-ゔ][\u3099-\u309c]")
_TO_COMBINING = str.maketrans("゛゜", "\u3099\u309a")
_TO_FULL_WIDTH = {code: code + 0xFEE0 for code in range(ord("!"), ord("~") + 1)}
_TO_HALF_WIDTH = {wide: chr(plain) for plain, wide in _TO_FULL_WIDTH.items()} | {
    ord(wide): narrow
    for narrow in (chr(code) + mark for code in range(ord("｡"), ord("ﾝ") + 1) for mark in ("", "ﾞ", "ﾟ"))
    if len(wide := unicodedata.normalize("NFKC", narrow)) == 1
}
_ROMAJI = (
    {kana: syllable.romaji[0] for kana, syllable in SYLLABLES.items() if syllable.romaji and kana != "ん"}
    | {chr(ord(kana) - 1): "x" + SYLLABLES[kana].romaji[0] for kana in "あいうえおやゆよわ"}  # the small ones
    | {"を": "wo", "ぢ": "di", "づ": "du", "ゔ": "vu", "ゐ": "wi", "ゑ": "we", "ー": "-", "、": ",", "。": "."}
)
_TYPED_KANA = re.compile("|".join(sorted(_ROMAJI, key=len, reverse=True)))


def to_hiragana(text: str) -> str:
    """Katakana become hiragana. Everything else stays."""
    return text.translate(_TO_HIRAGANA)


def to_katakana(text: str) -> str:
    """Hiragana become katakana. Everything else stays."""
    return text.translate(_TO_KATAKANA)


def is_reading(text: str) -> bool:
    """Whether the text is all hiragana and ー."""
    return _READING.fullmatch(text) is not None


def to_reading(text: str) -> str:
    """Spell kana of any form as the dictionary does: ｶﾞ, ガ and か゛ are all が.

    Nothing else is normalised, since that would change kanji in names, and the width of letters and digits.
    """
    wide = _HALF_WIDTH.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
    return _KANA_AND_VOICING_MARK.sub(_voiced, to_hiragana(wide))


def _voiced(found: re.Match[str]) -> str:
    joined = unicodedata.normalize("NFC", found[0].translate(_TO_COMBINING))
    return joined if len(joined) == 1 else found[0]


def to_half_width(text: str) -> str:
    """Kana become half-width katakana, and full-width letters and digits plain ones."""
    return to_katakana(text).translate(_TO_HALF_WIDTH)


def to_full_width(text: str) -> str:
    """ASCII letters, digits and marks become full-width."""
    return text.translate(_TO_FULL_WIDTH)


def to_romaji(text: str) -> str:
    """Hiragana as they would be typed: きっぷ is kippu, and こんや is kon'ya."""
    spelled = _TYPED_KANA.sub(lambda found: _ROMAJI[found[0]], text)
    spelled = re.sub("っ(?=([b-df-hj-mp-tv-z]))", r"\1", spelled).replace("っ", "xtu")
    return re.sub("ん(?=[aiueoy])", "n'", spelled).replace("ん", "n").translate(_TO_HALF_WIDTH)
