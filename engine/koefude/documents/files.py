"""Turns documents into files and back. A file's kind goes by its suffix, and an unknown one is text."""

import dataclasses
import itertools
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import platformdirs

from koefude.documents.collecting import named
from koefude.documents.html_writing import to_html
from koefude.documents.odt_reading import from_odt
from koefude.documents.odt_writing import odt_parts
from koefude.documents.office import OfficePackage, packed
from koefude.documents.paragraphs import Manuscript, Paragraph, from_text, to_text
from koefude.documents.word_reading import from_docx
from koefude.documents.word_writing import docx_parts
from koefude.errors import KoefudeError
from koefude.messages import Message
from koefude.storage.archives import is_zip, open_zip
from koefude.storage.saving import save_bytes
from koefude.storage.textfiles import TextFile, decode, encode, read_bytes

KINDS = ("txt", "html", "docx", "odt")  # that are opened and saved
EXPORTS = ("docx", "odt", "pdf")  # the app draws a PDF, with Qt
LARGEST_DOCUMENT = 16 * 2**20  # bytes, of a text or a page
_OFFICE_PARTS = {"docx": docx_parts, "odt": odt_parts}
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # begins a Word file that has a password, or is of the kind before 2007
_CHARSETS = {  # the codecs that a browser knows by another name
    "cp932": "shift_jis",
    "euc_jp": "euc-jp",
    "iso2022_jp": "iso-2022-jp",
    "utf-16-le": "utf-16le",
    "utf-16-be": "utf-16be",
}
Result = TypeVar("Result")


@dataclass(frozen=True)
class OpenedDocument:
    """A file's document, how its text was encoded, and what else it held, which saving over it would lose."""

    manuscript: Manuscript = dataclasses.field(default_factory=Manuscript)
    form: TextFile = dataclasses.field(default=TextFile(""))
    losses: frozenset[str] = frozenset()  # keys of `collecting.LOSSES`

    @property
    def paragraphs(self) -> Sequence[Paragraph]:
        return self.manuscript.paragraphs

    @property
    def is_simplified(self) -> bool:
        return bool(self.losses)


class FormattingWouldBeLost(KoefudeError):
    """The refusal to save formatted paragraphs as plain text."""

    def __init__(self, instead: Path) -> None:
        super().__init__(Message("A text file holds no formatting. Save it as {instead}.", instead=instead))
        self.instead = instead


class DoesNotFit(KoefudeError):
    """The refusal to save a character that the file's encoding lacks."""

    def __init__(self, character: str) -> None:
        super().__init__(Message("The file's encoding has no {character}. Save it as UTF-8.", character=character))
        self.character = character


def attempt(job: Callable[[], Result]) -> Result | KoefudeError:
    try:
        return job()
    except KoefudeError as error:
        return error
    except OSError as error:
        return KoefudeError(
            Message("Can't use {path}: {cause}. Choose another place.", path=error.filename, cause=error.strerror)
        )


def kind_of(path: Path) -> str:
    suffix = path.suffix.lower()[1:]
    return "html" if suffix == "htm" else suffix


def read(path: Path) -> OpenedDocument:
    """A path with no file is a new document."""
    _refuse_pdf(path)
    if not path.exists():
        return OpenedDocument()
    if kind_of(path) in _OFFICE_PARTS:
        return _read_office(path)
    content = read_bytes(path, LARGEST_DOCUMENT)
    if kind_of(path) == "doc":
        _refuse_compound_file(path, content)
    if kind_of(path) != "html":
        file = decode(content, str(path))
        return OpenedDocument(Manuscript(from_text(file.text)), dataclasses.replace(file, text=""))
    from koefude.documents.html_reading import decode_page, from_html  # here, since few starts need its parser

    file = decode_page(content, str(path))
    manuscript, losses = from_html(file.text, str(path))
    if manuscript.title == path.stem:  # a page with no title of its own is given its file's name
        manuscript = dataclasses.replace(manuscript, title="")
    return OpenedDocument(manuscript, dataclasses.replace(file, text=""), losses)


def _refuse_compound_file(path: Path, start: bytes) -> None:
    if start.startswith(_COMPOUND_FILE):
        raise KoefudeError(
            Message("{path} has a password or is an old .doc file. Save it as .docx with no password.", path=path)
        )


def _read_office(path: Path) -> OpenedDocument:
    try:
        with path.open("rb") as file:
            start = file.read(len(_COMPOUND_FILE))
    except OSError as error:
        raise KoefudeError(
            Message("Can't read {path}: {cause}. Check the path and its permissions.", path=path, cause=error.strerror)
        ) from error
    if not start:  # as Windows makes a new one
        return OpenedDocument()
    _refuse_compound_file(path, start)
    if is_zip(start):
        with open_zip(path, str(path)) as archive:
            package = OfficePackage(archive, str(path))
            if found := from_docx(package) or from_odt(package):
                return OpenedDocument(found[0], losses=found[1])
    raise KoefudeError(
        Message("{path} is not a Word or OpenDocument text file. Save it again as .docx or .odt.", path=path)
    )


def write(path: Path, manuscript: Manuscript, form: TextFile, may_drop_formatting: bool) -> None:
    _refuse_pdf(path)
    if parts_of := _OFFICE_PARTS.get(kind_of(path)):
        save_bytes(path, packed(parts_of(manuscript)))
        return
    if kind_of(path) == "html":
        save_bytes(path, _page_bytes(dataclasses.replace(manuscript, title=manuscript.title or path.stem), form))
        return
    if manuscript.is_formatted and not may_drop_formatting:
        raise FormattingWouldBeLost(unused(path.with_suffix(".html")))
    try:
        save_bytes(path, encode(dataclasses.replace(form, text=to_text(manuscript.paragraphs))))
    except UnicodeEncodeError as error:
        raise DoesNotFit(error.object[error.start]) from error


def convert(source: Path, target: Path, to_pdf: Callable[[Manuscript], bytes]) -> list[str]:
    """Write one file's document as another, in UTF-8. Returns the warnings for the user."""
    kind = kind_of(target)
    if kind not in (*KINDS, *EXPORTS):
        raise KoefudeError(
            Message("{path} names no format. End it with .txt, .html, .docx, .odt or .pdf.", path=target)
        )
    if not source.exists():
        raise KoefudeError(Message("There is no document {path}. Check the path.", path=source))
    if target.exists() and target.samefile(source):
        raise KoefudeError(Message("{path} is the document itself. Name another file.", path=target))
    opened = read(source)
    if kind not in ("txt", "pdf") and _is_another_programs(target):
        raise KoefudeError(
            Message("{path} holds another program's work. Name another file, or delete it first.", path=target)
        )
    if kind == "pdf":
        save_bytes(target, to_pdf(opened.manuscript))
    else:
        write(target, opened.manuscript, TextFile(""), may_drop_formatting=True)
    warnings = [opened.form.doubt] if opened.form.doubt else []
    if opened.losses:
        warnings.append(Message("Not carried over from {path}: {things}.", path=source, things=named(opened.losses)))
    if kind == "txt" and opened.manuscript.is_formatted:
        warnings.append(
            Message("A text file holds no formatting, ruby or page setup, so {path} has none.", path=target)
        )
    return warnings


def _is_another_programs(path: Path) -> bool:
    try:
        return read(path).is_simplified
    except KoefudeError:
        return True


def _page_bytes(manuscript: Manuscript, form: TextFile) -> bytes:
    """Nothing need be asked: a page can give any character by its number."""
    if form.encoding.startswith("utf-32"):  # no browser reads it
        form = TextFile("", newline=form.newline)
    elif form.encoding.startswith("utf-16"):  # a browser knows it only by the mark
        form = dataclasses.replace(form, marked=True)
    page = to_html(manuscript, _CHARSETS.get(form.encoding, form.encoding)).encode(errors="replace").decode()
    numbered = {ord(letter): f"&#{ord(letter)};" for letter in set(page) if not _fits(letter, form.encoding)}
    return encode(dataclasses.replace(form, text=page.translate(numbered)))


def _fits(letter: str, encoding: str) -> bool:
    return letter.encode(encoding, "ignore").decode(encoding, "ignore") == letter


def documents_folder() -> Path:
    home = os.environ.get("KOEFUDE_HOME")
    return Path(home).expanduser().absolute() / "documents" if home else platformdirs.user_documents_path()


def fresh_path(manuscript: Manuscript, beside: Path | None, folder: Path) -> Path:
    """A name that no file has, of a kind that loses nothing."""
    suffix = ".html" if manuscript.is_formatted else ".txt"
    return unused(beside or folder / f"koefude-{datetime.now():%Y-%m-%d-%H%M}{suffix}")


def unused(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not each.exists())


def _refuse_pdf(path: Path) -> None:
    if kind_of(path) == "pdf":
        raise KoefudeError(Message("A PDF file can only be exported. Open and save .txt, .html, .docx or .odt."))
