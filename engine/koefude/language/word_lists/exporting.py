"""Writes the user's words as Mozc, MS-IME and ATOK read them."""

from collections.abc import Iterable
from pathlib import Path

from koefude.errors import KoefudeError
from koefude.language.personal.file import PersonalWords
from koefude.language.personal.words import PARTS, Word
from koefude.messages import Message
from koefude.storage.saving import save_bytes
from koefude.storage.textfiles import TextFile, encode

FORMATS = ("mozc", "ms-ime", "atok")

_HEADERS = {
    "ms-ime": ("!Microsoft IME Dictionary Tool", "!Format:WORDLIST", ""),
    "atok": ("!!ATOK_TANGO_TEXT_HEADER_1", ""),
}
_VU = {"mozc": "ゔ", "ms-ime": "ヴ", "atok": "う゛"}  # what typing vu gives in each, and so what a reading must have


def export_list(path: Path, kind: str = "mozc", encoding: str | None = None) -> tuple[str, list[str]]:
    """From the user's words file. Returns a line that counts the words, and a notice of each that was left out."""
    personal = PersonalWords.open()
    if path.resolve() == personal.path.resolve():
        raise KoefudeError(Message("{path} is the words file itself. Name another file.", path=path))
    words = personal.words()
    file, notices = format_list(words, kind, encoding)
    save_bytes(path, encode(file))
    count = len(words) - len(notices)
    return Message("exported 1 word") if count == 1 else Message("exported {count} words", count=count), notices


def format_list(words: Iterable[Word], kind: str = "mozc", encoding: str | None = None) -> tuple[TextFile, list[str]]:
    """With a notice of each word that the encoding can't hold. By default it is UTF-8 for Mozc, and else UTF-16."""
    if kind not in FORMATS:
        raise KoefudeError(
            Message(
                "There is no word list format {kind!r}. Choose one of {formats}.", kind=kind, formats=", ".join(FORMATS)
            )
        )
    encoding = encoding or ("utf-8" if kind == "mozc" else "utf-16")
    vu = "ヴ" if (kind, encoding) == ("mozc", "cp932") else _VU[kind]  # cp932 has no ゔ
    lines, notices = list(_HEADERS.get(kind, ())), list[str]()
    for word in words:
        part, comment = PARTS[word.part], word.comment
        if encoding == "cp932":
            comment = comment.encode("cp932", "replace").decode("cp932")
            if lacking := next((each for each in word.text if not each.encode("cp932", "ignore")), None):
                notices.append(
                    Message(
                        "Left out {text}, since cp932 has no {character}. UTF-16 holds every word.",
                        text=word.text,
                        character=lacking,
                    )
                )
                continue
        name = {"mozc": part.mozc, "ms-ime": part.ms_ime, "atok": part.atok}[kind]
        lines.append("\t".join((word.reading.replace("ゔ", vu), word.text, name, comment)).removesuffix("\t"))
    is_wide, text = encoding == "utf-16", "".join(f"{line}\n" for line in lines)
    return TextFile(text, "utf-16-le" if is_wide else encoding, is_wide, "\n" if kind == "mozc" else "\r\n"), notices
