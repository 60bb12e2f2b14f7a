"""`export`: from a document to a file of another kind."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from koefude.errors import KoefudeError
from koefude.messages import Message
from koefude_app.cli import console

if TYPE_CHECKING:
    from koefude.documents.paragraphs import Manuscript


def export(
    document: Annotated[
        Path, typer.Argument(metavar="DOCUMENT", readable=False, help="A .txt, .html, .docx or .odt file.")
    ],
    file: Annotated[
        Path, typer.Argument(metavar="FILE", readable=False, help="The .txt, .html, .docx, .odt or .pdf file to write.")
    ],
) -> None:
    """Write a document in the format that FILE's extension names."""
    from koefude.documents import files

    warnings = files.attempt(lambda: files.convert(document, file, _to_pdf))
    if isinstance(warnings, KoefudeError):
        raise warnings
    for warning in warnings:
        console.notice(warning)
    console.result(Message("exported {document} to {file}", document=document, file=file))


def _to_pdf(manuscript: "Manuscript") -> bytes:
    try:
        from PySide6.QtGui import QFontDatabase, QGuiApplication

        from koefude_app.window.document.paper import to_pdf
    except ImportError as error:
        raise KoefudeError(
            Message("A PDF needs Qt, which can't be loaded ({error}). Run `koefude doctor`.", error=error)
        ) from error
    if QGuiApplication.instance() is None:
        if sys.platform not in ("win32", "darwin"):  # where Qt needs no server, and finds the fonts only as it is
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
            os.environ.pop("QT_QPA_PLATFORMTHEME", None)  # GTK's would look for a display
        QGuiApplication(["koefude"])  # PySide keeps it until the process ends
    if not QFontDatabase.families(QFontDatabase.WritingSystem.Japanese):
        console.notice(Message("No Japanese font was found, so the PDF may lack its text. Install Noto Sans CJK."))
    return to_pdf(manuscript)
