"""Makes words of a list's entries, whatever its format, and keeps what the user should be told."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from koefude.errors import KoefudeError
from koefude.language.personal.words import PARTS, PartOfSpeech, Word, checked, part_named
from koefude.messages import Message, listed

MOST_WORDS = 1_000_000
SUPPRESSED = ("抑制単語", "抑制語")

_LONGEST_FIELD = 1000  # characters; `checked` has the true limits, but is slow to reach them
_PARTS_NAMED = 5  # in the notice of unknown ones
_NOT_SAID = re.compile(r"[\s・･·=＝゠\u200b\ufeff]")  # these stand between the parts of a name
_MARKS = ":：@＠"  # before or after a reading, they keep other input methods from converting it by accident
_DECOMPOSED_KANA = re.compile("[ぁ-ヾ][\u3099\u309a]")
_WAVES = str.maketrans("〜～", "ーー")
_PLAIN_NOUNS = ("名詞", "短縮よみ", "独立語")  # what lists call a face or a symbol, for want of a better part
_LETTER = re.compile(r"[^\W_ﾞﾟωΩдДεσヽヾゝゞ]")  # but for those that serve as eyes, mouths and arms
_PUNCTUATION = re.compile(r'[\s"“”「」『』、。,.!?！？+]')  # that words have too
_FACE = re.compile(r"[(（]([^()（）一-鿿]{2,12})[)）]")


@dataclass(frozen=True)
class ParsedList:
    """The words that a list holds, the lines that gave none, and what had to be guessed."""

    words: tuple[Word, ...]
    skipped: tuple[tuple[int, str], ...]  # a line's number, and why
    notices: tuple[str, ...] = ()
    has_lines: bool = True  # otherwise the numbers are those of entries


class ListBuilder:
    """Gathers a `ParsedList`, one entry at a time."""

    def __init__(self) -> None:
        self.notices: list[str] = []
        self._words: list[Word] = []
        self._skipped: list[tuple[int, str]] = []
        self._unknown_parts = Counter[str]()

    def add(self, number: int, reading: str, text: str, name: str = "", comment: str = "") -> None:
        """`name` is that of the part of speech. An entry that gives no word is skipped."""
        name = name.strip()
        if name.rstrip("*$") in SUPPRESSED:
            self.skip(number, Message("It is a suppressed word (抑制単語), which is not meant to be offered."))
            return
        reading, text, comment = (_composed(field[:_LONGEST_FIELD]) for field in (reading, text, comment))
        known = part_named(name or "名詞")
        part = known or PARTS["名詞"]
        if part.mozc in _PLAIN_NOUNS and (kind := _kind_of_symbol(text)):
            part = PARTS[kind]
        elif part.mozc == "動詞ラ変" and text.endswith("る"):  # MS-IME gives this name to such verbs as なさる
            part = PARTS["動詞ラ行五段"]
        comment = re.sub(r"[\t\n\r]+", " ", comment)
        try:
            word = checked(Word(*_plain_form(as_said(reading) or reading, text, part), part.mozc, comment))
        except KoefudeError as error:
            self.skip(number, str(error))
            return
        self._check_room()
        self._words.append(word)
        if not known:
            self._unknown_parts[name[:20]] += 1

    def skip(self, number: int, reason: str) -> None:
        if self._skipped[-1:] != [(number, reason)]:  # a line of SKK's may hold many words
            self._check_room()
            self._skipped.append((number, reason))

    def finished(self) -> ParsedList:
        notices = list(self.notices)
        if unknown := self._unknown_parts:
            names = [name for name, _ in unknown.most_common(_PARTS_NAMED)] + ["…"] * (len(unknown) > _PARTS_NAMED)
            notices.append(
                Message(
                    "Words that were taken for nouns, since their part of speech is unknown: {count:,} ({parts}).",
                    count=unknown.total(),
                    parts=listed(*names),
                )
            )
        return ParsedList(tuple(self._words), tuple(self._skipped), tuple(notices))

    def _check_room(self) -> None:
        if len(self._words) + len(self._skipped) >= MOST_WORDS:
            raise KoefudeError(
                Message("The word list has over {most:,} words. Split it into smaller files.", most=MOST_WORDS)
            )


def as_said(reading: str) -> str:
    """Without what is written in a reading but not spoken."""
    return _NOT_SAID.sub("", reading).strip(_MARKS).translate(_WAVES)


def _composed(text: str) -> str:
    """macOS may store グ as ク and a mark. Only kana are joined, since normalising would change kanji in names."""
    return _DECOMPOSED_KANA.sub(lambda found: unicodedata.normalize("NFC", found[0]), text)


def _plain_form(reading: str, text: str, part: PartOfSpeech) -> tuple[str, str]:
    """Some lists give only the stem, or 愛す for 愛する."""
    if not part.endings or not reading or not text or part.is_plain_form(text):
        return reading, text
    ending = part.endings[0]
    if len(ending) > 1 and reading.endswith(ending[0]) and text.endswith((ending[0], "来")):
        ending = ending[1:]
    return reading + ending, text + ending


def _kind_of_symbol(text: str) -> str | None:
    """The part of speech of what looks like a face or a symbol. C++, Q&A and (株)山田 are words."""
    if text.isalnum():
        return None
    if (face := _FACE.search(text)) and 2 * len(_LETTER.sub("", face[1])) >= len(face[1]):
        return "顔文字"
    letters = len(_LETTER.findall(text))
    is_mostly_marks = not letters or 2 * letters < len(_PUNCTUATION.sub("", text))
    return "記号" if is_mostly_marks or re.fullmatch(r"[(（]\w{1,3}[)）]", text) else None
