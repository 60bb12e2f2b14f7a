"""How a kana that was said may be spelled, so that 68 sounds write all Japanese."""

import functools
from dataclasses import dataclass

from koefude.syllables import SYLLABLES

NO_VOWEL = 0
_A, _I, _U, _E, _O = range(1, 6)
_VOWELS = dict(zip("aiueo", (_A, _I, _U, _E, _O), strict=True))
_SOUNDS_LIKE = str.maketrans("ぁぃぅぇぉゃゅょゎをぢづゔゐゑ", "あいうえおやゆよわおじずぶいえ")

# In the dictionary's units of cost.
_LIKELIER, _USUAL, _LESS_USUAL, _RARE = -300, 0, 500, 2000


@dataclass(frozen=True)
class Spelling:
    kana: str
    cost: int = 0
    after: int = NO_VOWEL  # the vowel that must be said just before, if any


_OTHER_SPELLINGS = {
    "あ": (Spelling("ー", _LESS_USUAL, _A), Spelling("ぁ", _USUAL, _U), Spelling("ぁ", _RARE)),
    "い": (
        Spelling("ー", _LESS_USUAL, _I),
        Spelling("ぃ", _USUAL, _U),
        Spelling("ぃ", _USUAL, _E),
        Spelling("ぃ", _RARE),
    ),
    "う": (Spelling("ー", _LESS_USUAL, _U), Spelling("ぅ", _RARE)),
    "え": (
        Spelling("へ", _USUAL),
        Spelling("ー", _LESS_USUAL, _E),
        Spelling("い", _LESS_USUAL, _E),
        Spelling("ぇ", _USUAL, _U),
        Spelling("ぇ", _USUAL, _I),
        Spelling("ぇ", _RARE),
    ),
    "お": (
        Spelling("を", _USUAL),
        Spelling("ー", _LESS_USUAL, _O),
        Spelling("う", _LESS_USUAL, _O),
        Spelling("ぉ", _USUAL, _U),
        Spelling("ぉ", _RARE),
    ),
    "や": (Spelling("ゃ", _LIKELIER, _I),),
    "ゆ": (Spelling("ゅ", _LIKELIER, _I), Spelling("ゅ", _RARE, _E), Spelling("ゅ", _RARE, _U)),
    "よ": (Spelling("ょ", _LIKELIER, _I), Spelling("ょ", _RARE, _E), Spelling("ょ", _RARE, _U)),
    "つ": (Spelling("っ", _USUAL),),
    "わ": (Spelling("は", _LESS_USUAL),),
    "じ": (Spelling("ぢ", _LESS_USUAL),),
    "ず": (Spelling("づ", _LESS_USUAL),),
    "ぶ": (Spelling("ゔ", _LESS_USUAL),),
    "ー": (
        Spelling("あ", _USUAL, _A),
        Spelling("い", _USUAL, _I),
        Spelling("う", _USUAL, _U),
        Spelling("い", _USUAL, _E),
        Spelling("え", _USUAL, _E),
        Spelling("う", _USUAL, _O),
        Spelling("お", _USUAL, _O),
        Spelling("を", _LESS_USUAL, _O),
    ),
}


def spellings(kana: str, spoken: bool) -> tuple[Spelling, ...]:
    """The kana itself and, if it was spoken, whatever else sounds like it."""
    return (Spelling(kana), *(_OTHER_SPELLINGS.get(kana, ()) if spoken else ()))


@functools.cache
def vowel_of(kana: str) -> int:
    syllable = SYLLABLES.get(kana.translate(_SOUNDS_LIKE))
    return _VOWELS.get(syllable.vowel, NO_VOWEL) if syllable else NO_VOWEL
