"""A word of the user's own."""

import re
from dataclasses import dataclass

from koefude.errors import KoefudeError
from koefude.language.kana import is_reading, to_reading
from koefude.language.parts import PARTS, part_named

_LONGEST_READING, _LONGEST_TEXT = 100, 300  # characters
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


@dataclass(frozen=True)
class Word:
    """A verb or an adjective is given in its plain form: ぐぐる, ググる."""

    reading: str
    text: str
    part: str = "名詞"  # of speech, as Mozc, MS-IME or ATOK names it
    comment: str = ""


def checked(word: Word) -> Word:
    """As it is stored: the reading in hiragana and the part under Mozc's name. The text is never normalised."""
    reading = to_reading(word.reading.strip())
    if not reading or not word.text.strip():
        raise KoefudeError(f"The {'word' if reading else 'reading'} is empty. Give both a reading and a word.")
    if len(reading) > _LONGEST_READING or len(word.text) > _LONGEST_TEXT:
        raise KoefudeError(f"It is too long. Keep a reading to {_LONGEST_READING} kana and a word to {_LONGEST_TEXT}.")
    if not is_reading(reading):
        raise KoefudeError(f"The reading {word.reading!r} can't be said. Write it in kana alone.")
    if _UNPRINTABLE.search(word.text + word.comment):
        raise KoefudeError(f"{word.text!r} or its comment holds a tab, a line break or a control code. Take that out.")
    part = part_named(word.part)
    if part is None:
        raise KoefudeError(f"The part of speech {word.part!r} is unknown. Use one such as {', '.join([*PARTS][:2])}.")
    if part.endings and not all(len(form) > 1 and form[-1] == part.endings[0] for form in (reading, word.text)):
        raise KoefudeError(
            f"{word.text!r} is no plain form of a {part.mozc}. End it and its reading in {part.endings[0]}."
        )
    return Word(reading, word.text, part.mozc, word.comment)
