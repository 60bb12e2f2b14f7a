"""SKK's dictionaries, whose lines are like `かんじ /漢字/幹事;a note/`.

They name no parts of speech, and most are whole dictionaries rather than a few added words. So a word is only offered
if it would take a reading from the words that Koefude has.
"""

import re
from collections.abc import Iterator, Sequence

from koefude.language.dictionary import Dictionary
from koefude.language.kana import is_reading, to_reading
from koefude.language.personal.words import PARTS
from koefude.language.word_lists.entries import ListBuilder, as_said
from koefude.messages import Message

_ENTRY = re.compile(r"\s*([^\s,;][^\s,]*) +/(.*)/\s*")
_CODING = re.compile(rb";.*coding: *euc-(jp|jis-2004|jisx0213)")
_WITH_OKURIGANA = re.compile(r"([^\x00-\x7f]+)([a-z])")
_BY_OKURIGANA = re.compile(r"(?<![^/])\[[ぁ-ん]+/[^\[\]]*\]")  # a user's dictionary repeats words in such blocks
_LISP = re.compile(r"\((?:[a-z]+-[a-z]|(?:concat|eval|let|if|format|substring|progn|lambda) |pwd).*\)")
_STRING = r'"((?:[^"\\]|\\.)*)"'
_ESCAPE = re.compile(r"\\([0-7]{1,3}|.)")
_LONGEST_WORD = 2000  # characters, with its escapes and its note
_OFFERED = "サジェストのみ"
_SHORTEST_CONVERTED = 4  # kana; a shorter reading is too often part of an ordinary sentence
# The verbs and adjectives whose plain form has okurigana that begin with each letter.
_PARTS_BY_LETTER = {
    letter: PARTS[f"動詞{row}行五段"] for letter, row in zip("kgstnbmru", "カガサタナバマラワ", strict=True)
} | {"i": PARTS["形容詞"]}
_KANA_BY_LETTER = {
    row[0]: row[1:]
    for row in (
        *("aあ", "iい", "uう", "eえ", "oお", "kかきくけこ", "gがぎぐげご", "sさしすせそ", "zざじずぜぞ", "jじ", "cち"),
        *("tたちつてとっ", "dだぢづでど", "nなにぬねのん", "hはひふへほ", "bばびぶべぼ", "mまみむめも", "yやゆよ"),
        *("rらりるれろ", "wわを"),
    )
}


def declared_encoding(content: bytes) -> str | None:
    """As the first line may name it for Emacs."""
    found = _CODING.match(content[:200])
    return found and ("euc_jp" if found[1] == b"jp" else "euc_jis_2004")


def is_skk(lines: Sequence[str]) -> bool:
    """Its comments alone may run to hundreds of lines."""
    if any(line.startswith(";; okuri-") for line in lines[:1000]):
        return True
    entries = [line[:1000] for line in lines[:1000] if line.strip() and not line.startswith(";")]
    return 2 * sum(_ENTRY.fullmatch(line) is not None for line in entries) > len(entries)


def read_skk(lines: Sequence[str], found: ListBuilder) -> None:
    dictionary = Dictionary()
    stems: dict[tuple[str, str], dict[str, tuple[int, str]]] = {}  # each letter's line and note, by reading and text
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.lstrip().startswith(";"):
            continue
        reading, _, rest = line.strip().partition(" ")
        if not rest.lstrip().startswith("/"):
            found.skip(number, Message("It is no entry of SKK's. Write it as in かんじ /漢字/幹事/."))
            continue
        stem = _WITH_OKURIGANA.fullmatch(reading)
        for rank, (text, note) in enumerate(_words_in(rest.lstrip())):
            if text is None:
                found.skip(number, Message("It holds a program, which only SKK can run."))
            elif stem and is_reading(to_reading(stem[1])):
                stems.setdefault((to_reading(stem[1]), text), {}).setdefault(stem[2], (number, note))
            else:
                bare = reading.strip("<>?") or reading  # these mark a prefix or a suffix
                is_new = rank == 0 and bare == reading and _is_free(to_reading(as_said(reading)), dictionary)
                found.add(number, bare, text, "" if is_new else _OFFERED, note)
    for (reading, text), letters in stems.items():
        _add_conjugating(reading, text, letters, dictionary, found)


def _words_in(field: str) -> Iterator[tuple[str | None, str]]:
    """Each with its note. A program gives None."""
    for found in re.finditer("[^/]+", _BY_OKURIGANA.sub("", field)):
        text, _, note = found[0][:_LONGEST_WORD].partition(";")
        yield _evaluated(text), _evaluated(note) or ""


def _evaluated(text: str) -> str | None:
    """A / or a ; is written as an escape in Lisp, such as `(concat "a\\057b")`. Nothing is ever run."""
    if re.fullmatch(rf"\(concat(?: +{_STRING})+ *\)", text):
        return _ESCAPE.sub(_unescaped, "".join(re.findall(_STRING, text)))
    return None if _LISP.fullmatch(text) else text


def _unescaped(found: re.Match[str]) -> str:
    return chr(int(found[1], 8)) if found[1][0] in "01234567" else {"n": "\n", "t": "\t"}.get(found[1], found[1])


def _is_free(reading: str, dictionary: Dictionary) -> bool:
    return len(reading) >= _SHORTEST_CONVERTED and not dictionary.tokens_of(reading)


def _has(dictionary: Dictionary, reading: str, text: str) -> bool:
    return any(token.text == text for token in dictionary.tokens_of(reading))


def _add_conjugating(
    reading: str, text: str, letters: dict[str, tuple[int, str]], dictionary: Dictionary, found: ListBuilder
) -> None:
    """Each letter begins some okurigana: 書 has k for 書く and i for 書いた. The kind of word is a guess from them."""
    for letter, (number, note) in letters.items():
        plain = _PARTS_BY_LETTER[letter].endings[:1] if letter in _PARTS_BY_LETTER else ()
        for ending in (*plain, *(kana + "る" for kana in _KANA_BY_LETTER.get(letter, ""))):
            if _has(dictionary, reading + ending, text + ending):
                found.add(number, reading + ending, text + ending, _OFFERED, note)
                return
    endings = ("", *"".join(_KANA_BY_LETTER.get(letter, "") for letter in letters))
    if any(_has(dictionary, reading + ending, text + ending) for ending in endings):
        return  # it is a form of a word that Koefude has, such as 静かな
    if not letters.keys() & _PARTS_BY_LETTER:
        reason = Message("Its okurigana does not show how the word conjugates. Add it in its plain form.")
        found.skip(min(letters.values())[0], reason)
        return
    # 高く and 高さ are forms of an adjective, and 笑った and 遊んだ of other verbs than those in つ and ぬ.
    order = "i" if {"i", "k", "s"} <= letters.keys() else "urgbmksitn"
    letter = next(each for each in order if each in letters)
    part, (number, note) = _PARTS_BY_LETTER[letter], letters[letter]
    if letter == "r" and (text.endswith((*"いきぎしじちにびみり",)) or reading[-1] in "えけげせぜてでねへべめれ"):
        part = PARTS["動詞一段"]
    reading, text = reading + part.endings[0], text + part.endings[0]
    is_new = len(reading) > 2 and not dictionary.tokens_of(reading)
    found.add(number, reading, text, part.mozc if is_new else _OFFERED, note)
