"""Teaches the user's words file from documents that they wrote before."""

from collections.abc import Iterable
from pathlib import Path

from koefude.documents import files
from koefude.documents.paragraphs import to_text
from koefude.errors import KoefudeError
from koefude.language.personal.file import PersonalWords, SentenceCounts
from koefude.language.personal.snapshot import EARLIER_CHARACTERS
from koefude.messages import Message


def learn_from_files(paths: Iterable[Path]) -> tuple[SentenceCounts, list[str]]:
    """From all of them, or none if one can't be read. Returns the counts, and any warnings for the user."""
    documents = {path: _read(path) for path in paths}
    counts = PersonalWords.open().learn(*(text for text, _ in documents.values()))
    warnings = [doubt for _, doubt in documents.values() if doubt]
    if counts.dropped:
        warnings.append(
            Message(
                "Only the last {most:,} characters from files are kept. Sentences left out: {count:,}.",
                most=EARLIER_CHARACTERS,
                count=counts.dropped,
            )
        )
    return counts, warnings


def _read(path: Path) -> tuple[str, str]:
    """The text, and any doubt about its encoding."""
    if files.kind_of(path) == "pdf":
        raise KoefudeError(Message("Can't learn from {path}. Save it as .txt or .html first.", path=path))
    try:
        path.stat()  # a missing file would open as a new, empty document
    except OSError as error:
        raise KoefudeError(
            Message("Can't read {path}: {cause}. Check the path and its permissions.", path=path, cause=error.strerror)
        ) from error
    document = files.read(path)
    if files.kind_of(path) in ("html", "docx", "odt"):  # a blank line tells their paragraphs from wrapped lines
        return "\n\n".join(paragraph.text for paragraph in document.paragraphs), document.form.doubt
    return to_text(document.paragraphs), document.form.doubt
