"""Lays paragraphs out in pages, black on white whatever the theme."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from koefude.errors import KoefudeError
from koefude_app.window.document import formatting
from koefude_app.window.document.paragraphs import HEADING_POINTS, MARGIN_MM, Paragraph
from koefude_app.window.theme import FAMILIES


def to_pdf(paragraphs: Sequence[Paragraph]) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator("Koefude")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    put_on_paper(paragraphs, writer)
    return bytes(buffer.data().data())


def put_on_paper(paragraphs: Sequence[Paragraph], device: QPagedPaintDevice) -> None:
    device.setPageMargins(QMarginsF(MARGIN_MM, MARGIN_MM, MARGIN_MM, MARGIN_MM), QPageLayout.Unit.Millimeter)
    document, page = QTextDocument(), QRectF(0, 0, device.width(), device.height())
    document.setDefaultFont(QFont(list(FAMILIES), HEADING_POINTS[0]))
    formatting.fill(document, paragraphs, folded=False)
    document.documentLayout().setPaintDevice(device)
    document.setPageSize(page.size())
    ink, black = QAbstractTextDocumentLayout.PaintContext(), QPalette()
    black.setColor(QPalette.ColorRole.Text, Qt.GlobalColor.black)
    ink.palette = black
    painter = QPainter()
    if not painter.begin(device):
        raise KoefudeError("The printer did not take the document. Check it, or export a PDF file.")
    for number in range(document.pageCount()):
        if number:
            device.newPage()
            painter.translate(0, -page.height())
        ink.clip = page.translated(0, number * page.height())
        painter.setClipRect(ink.clip)
        document.documentLayout().draw(painter, ink)
    painter.end()
