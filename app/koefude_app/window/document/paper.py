"""Draws the pages that the engine has set, black on white whatever the theme, for a printer or as a PDF."""

import functools
import re

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPainterPath,
    QPdfWriter,
    QRawFont,
)

from koefude.documents.page_setup import POINTS_PER_MM, PageSetup
from koefude.documents.paragraphs import Manuscript, to_text
from koefude.documents.typesetting import PlacedText, typeset
from koefude.errors import KoefudeError
from koefude.messages import Message
from koefude_app.window.widgets.theme import FAMILIES

_MINCHO = ("Noto Serif CJK JP", "Noto Serif JP", "Hiragino Mincho ProN", "Yu Mincho", "MS Mincho", "IPAexMincho")
_RADICALS = "".join(map(chr, range(0x2E80, 0x2FE0)))
_EM = 100  # pixels: all text is drawn at this size, and scaled
_ASCENT = 88  # from the top of a character's square to its baseline, in Japanese fonts and in PDF's vertical mode
_BASELINE = _ASCENT - _EM / 2  # below the centre line
_UNDERLINE_OFFSET, _UNDERLINE_WIDTH = 52, 4
_LEAST_STEP = 52  # between unseen letters: where they overlap by half, PDF readers take them for separate lines
_SAME_EITHER_WAY = re.compile(  # kanji, and kana of full size
    "[\u3400-\u9fff]|(?![ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮ])[あ-んア-ヴ]"
)


def to_pdf(manuscript: Manuscript) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer, is_vertical = QPdfWriter(buffer), manuscript.page.is_vertical
    writer.setCreator("Koefude")
    writer.setTitle(manuscript.title)
    choose_paper(writer, manuscript.page)
    writer.setPageMargins(QMarginsF())
    _draw(manuscript, writer, _ColumnDrawer if is_vertical else _PageDrawer)
    pdf = _with_kanji_for_radicals(bytes(buffer.data().data()), manuscript)
    return pdf.replace(b"/Encoding /Identity-H\n", b"/Encoding /Identity-V\n") if is_vertical else pdf


def choose_paper(device: QPagedPaintDevice, page: PageSetup) -> None:
    device.setPageSize(QPageSize(QSizeF(*sorted((page.width, page.height))), QPageSize.Unit.Millimeter))
    ways = QPageLayout.Orientation
    device.setPageOrientation(ways.Landscape if page.is_landscape else ways.Portrait)


def put_on_paper(manuscript: Manuscript, device: QPagedPaintDevice) -> None:
    """The device must draw on its whole page. On smaller paper than the document's, each page is shrunk to fit."""
    _draw(manuscript, device, _PageDrawer)


def _draw(manuscript: Manuscript, device: QPagedPaintDevice, kind: type["_PageDrawer"]) -> None:
    page, paper, painter = manuscript.page, device.pageLayout().fullRect(QPageLayout.Unit.Millimeter), QPainter()
    if not painter.begin(device):
        raise KoefudeError(Message("The printer did not take the document. Check it, or export a PDF file."))
    with painter:
        shrunk = min(paper.width() / page.width, paper.height() / page.height, 1)
        inches = shrunk / (25.4 * POINTS_PER_MM)  # in a point
        painter.scale(inches * device.logicalDpiX(), inches * device.logicalDpiY())
        painter.setPen(Qt.GlobalColor.black)
        drawer = kind(painter, page.is_vertical)
        for number, pieces in enumerate(typeset(manuscript, functools.cache(drawer.measure))):
            if number:
                device.newPage()
            for piece in pieces:
                drawer.draw(piece)


def _font(is_vertical: bool, styles: frozenset[str] = frozenset(), upright: bool = False) -> QFont:
    font = QFont([*_MINCHO * is_vertical, *FAMILIES])
    font.setPixelSize(_EM)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setKerning(False)  # so that a line is as long as its characters were measured
    font.setBold("bold" in styles)
    font.setItalic("italic" in styles)
    font.setFeature(QFont.Tag("liga"), 0)  # a ligature could not be searched for
    font.setFeature(QFont.Tag("vert"), int(upright))
    return font


def _with_kanji_for_radicals(pdf: bytes, manuscript: Manuscript) -> bytes:
    """Qt names a glyph by its lowest code, so 見 would be the radical ⾒, and no search would find it.

    The tables of codes are not compressed, and keep their length.
    """
    font = QRawFont.fromFont(_font(manuscript.page.is_vertical), QFontDatabase.WritingSystem.Japanese)
    used = "".join({each for each in to_text(manuscript.paragraphs) if _RADICALS[-1] < each < "\ud800"})
    kanji = dict(zip(font.glyphIndexesForString(used), used, strict=False))
    codes = {
        b"<%04X>" % ord(radical): b"<%04X>" % ord(kanji[glyph])
        for radical, glyph in zip(_RADICALS, font.glyphIndexesForString(_RADICALS), strict=False)
        if glyph and glyph in kanji
    }

    def mend(table: re.Match[bytes]) -> bytes:
        return re.sub(b"<[0-9A-F]{4}>", lambda code: codes.get(code[0], code[0]), table[0])

    return re.sub(rb"> \[(<[0-9A-F]{4}>\s*)+\]", mend, pdf)


class _PageDrawer:
    """Draws placed text with a painter whose unit is the point."""

    def __init__(self, painter: QPainter, is_vertical: bool) -> None:
        self._painter, self._is_vertical = painter, is_vertical
        self._font = functools.cache(functools.partial(_font, is_vertical))

    def measure(self, text: str, styles: frozenset[str]) -> float:
        return QFontMetricsF(self._font(styles)).horizontalAdvance(text) / _EM

    def draw(self, piece: PlacedText) -> None:
        painter, length = self._painter, piece.length * _EM / piece.size
        painter.save()
        painter.translate(piece.x, piece.y)
        painter.scale(piece.size / _EM, piece.size / _EM)
        if "underline" in piece.styles:  # in vertical writing it is on the right
            under = QRectF(0, _UNDERLINE_OFFSET, length, _UNDERLINE_WIDTH)
            beside = QRectF(_UNDERLINE_OFFSET, 0, _UNDERLINE_WIDTH, length)
            painter.fillRect(beside if self._is_vertical else under, Qt.GlobalColor.black)
        self._draw_piece(piece, length)
        painter.restore()

    def _draw_piece(self, piece: PlacedText, length: float) -> None:
        painter, corner = self._painter, QPointF(0, _BASELINE)
        if piece.pose == "sideways":
            painter.rotate(90)
        elif piece.pose != "across":
            width = _EM * self.measure(piece.text, piece.styles)
            painter.scale(_EM / max(width, _EM), 1)
            corner = QPointF(-width / 2, _ASCENT)
        self._draw_text(corner, piece.text, self._font(piece.styles, piece.pose == "upright"))

    def _draw_text(self, corner: QPointF, text: str, font: QFont) -> None:
        self._painter.setFont(font)
        self._painter.drawText(corner, text)


class _ColumnDrawer(_PageDrawer):
    """Draws for a PDF whose fonts will be switched to the vertical mode, so that readers take its text by columns.

    In that mode a glyph hangs from the middle of its top. Qt can't say which character a vertical form stands for, so
    such forms and all that is turned or squeezed are drawn as shapes, with their text unseen in the same place.
    """

    def __init__(self, painter: QPainter, is_vertical: bool) -> None:
        super().__init__(painter, is_vertical)
        self._face = QRawFont.fromFont(self._font(), QFontDatabase.WritingSystem.Japanese)

    def _draw_piece(self, piece: PlacedText, length: float) -> None:
        painter, text = self._painter, piece.text
        if (
            _SAME_EITHER_WAY.fullmatch(text)
            and "italic" not in piece.styles
            and self._face.supportsCharacter(ord(text))
        ):
            super()._draw_text(QPointF(), text, self._font(piece.styles))
            return
        painter.save()
        super()._draw_piece(piece, length)
        painter.restore()
        painter.setPen(QColor(0, 0, 0, 0))
        letters = [letter for letter in text if letter <= "\uffff" and self._face.supportsCharacter(ord(letter))]
        step = max(length / max(len(letters), 1), 1)
        squeezed = min(step / _LEAST_STEP, 1)
        painter.scale(1, squeezed)
        for at, letter in enumerate(letters):
            super()._draw_text(QPointF(0, at * step / squeezed), letter, self._font())

    def _draw_text(self, corner: QPointF, text: str, font: QFont) -> None:
        if all(self._face.supportsCharacter(ord(letter)) for letter in text):
            shape = QPainterPath()
            shape.setFillRule(Qt.FillRule.WindingFill)
            shape.addText(corner, font, text)
            self._painter.fillPath(shape, Qt.GlobalColor.black)
            return
        width = round(QFontMetricsF(font).horizontalAdvance(text)) + _EM  # the glyph of an emoji has no shape
        picture = QImage(width, 2 * _EM, QImage.Format.Format_ARGB32)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as inner:
            inner.setFont(font)
            inner.drawText(QPointF(_EM / 2, 1.5 * _EM), text)
        self._painter.drawImage(corner - QPointF(_EM / 2, 1.5 * _EM), picture)
