"""Hiragana, katakana and the forms in which a reading may arrive."""

import re
import unicodedata

_HIRAGANA = "".join(map(chr, range(ord("ぁ"), ord("ゔ") + 1)))
_KATAKANA = "".join(map(chr, range(ord("ァ"), ord("ヴ") + 1)))
_TO_HIRAGANA = str.maketrans(_KATAKANA, _HIRAGANA)
_TO_KATAKANA = str.maketrans(_HIRAGANA, _KATAKANA)
_READING = re.compile("[ぁ-ゔー]+")
_HALF_WIDTH = re.compile("[｡-ﾟ]+")
_KANA_AND_VOICING_MARK = re.compile("[ぁ-ゔ][\u3099-\u309c]")
_TO_COMBINING = str.maketrans("゛゜", "\u3099\u309a")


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
