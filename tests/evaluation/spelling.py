"""How a person would spell a reading aloud with only the 68 basic syllables."""

from koefude.syllables import BASIC, SYLLABLES
from support.corpus import NO_PUNCTUATION

_STAND_INS = str.maketrans("ぁぃぅぇぉゃゅょゎっをぢづゔ", "あいうえおやゆよわつおじずぶ")
_VOWELS = dict(zip("aiueo", "あいうえお", strict=True))
_HELD = {kana: _VOWELS.get(SYLLABLES[kana].vowel, "") for kana in BASIC}


def spelt_aloud(reading):
    """Small kana are said at full size, and ー as the vowel before it: しょーと is しよおと."""
    spelt, *after_each_bar = reading.translate(NO_PUNCTUATION).translate(_STAND_INS).split("ー")
    for piece in after_each_bar:
        spelt += _HELD.get(spelt[-1:], "") + piece
    return spelt
