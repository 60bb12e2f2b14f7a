"""What we know of the dictionary's word classes, which it numbers but does not name."""

import unicodedata

EDGE = 0  # before and after a sentence
NOUN = 1851
_DIGITS = 2044
_SYMBOL = 2644
_MARKS = {"?": 2648, "!": 2648, "…": 2651, "。": 2652, "、": 2658, ",": 2658}
_OPENING, _CLOSING = 2656, 2655
_BRACKETS = {"Ps": _OPENING, "Pi": _OPENING, "Pe": _CLOSING, "Pf": _CLOSING}

_PARTICLES_AND_ENDINGS = (range(29, 577), range(857, 1841), range(1936, 2040), range(2196, 2391), range(2473, 2591))
_SYMBOLS = range(2643, 2660)
_PREFIXES = range(2596, 2643)
_NOUNS_TAKING_SURU = range(1841, 1850)
_SURU = range(627, 639)
_NUMERALS = range(2043, 2056)


def class_of_literal(text: str) -> int:
    """The class in which text that is not a reading takes part in a sentence."""
    plain = unicodedata.normalize("NFKC", text)
    if plain.isdecimal():
        return _DIGITS
    if len(text) != 1 or text.isalnum():
        return NOUN
    return _MARKS.get(text) or _MARKS.get(plain) or _BRACKETS.get(unicodedata.category(text), _SYMBOL)


def continues_phrase(before: int, after: int) -> bool:
    """Whether a word whose left class is `after` shares a phrase with the word before, of right class `before`."""
    return (
        any(after in classes for classes in _PARTICLES_AND_ENDINGS)
        or (after in _SYMBOLS and after != _OPENING)
        or before in _PREFIXES
        or before == _OPENING
        or (before in _NOUNS_TAKING_SURU and after in _SURU)
        or (before in _NUMERALS and after in _NUMERALS)
        or (before == _SYMBOL and after == _DIGITS)  # 3.5
    )
