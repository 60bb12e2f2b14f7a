"""Keeps ruby in a character format, and paints it above the editor's text.

The format names the text that the reading belongs to. So text that only inherits the format has no ruby, and a word
that is changed loses its reading until the change is undone.
"""

import itertools
import re

from PySide6.QtCore import QPointF
from PySide6.QtGui import QFont, QFontInfo, QFontMetricsF, QPainter, QTextBlock, QTextCharFormat, QTextFormat

from koefude.documents.ruby import Annotation

_RUBY = QTextFormat.Property.UserProperty.value
_SIZE, _RISE, _OVERHANG = 0.5, 0.98, 0.5  # in sizes of the text: the reading's, its baseline's, and on each side


def ruby_format(base: str = "", reading: str = "") -> QTextCharFormat:
    """To be merged into a format. With no reading, it takes the ruby off."""
    look = QTextCharFormat()
    look.setProperty(_RUBY, reading and f"{reading}\n{base}")
    return look


def has_ruby(look: QTextCharFormat) -> bool:
    return bool(look.stringProperty(_RUBY))


def rubies_in(block: QTextBlock) -> list[Annotation]:
    """In order, by Qt's positions within the block."""
    found: list[Annotation] = []
    coded = b""
    for value, group in itertools.groupby(block.textFormats(), lambda span: span.format.stringProperty(_RUBY)):
        if value:
            spans, (reading, _, base) = list(group), value.partition("\n")
            coded, at = coded or _coded(block.text()), spans[0].start
            for match in re.finditer(re.escape(_coded(base)), coded[2 * at : 2 * (spans[-1].start + spans[-1].length)]):
                found.append(Annotation(at + match.start() // 2, at + match.end() // 2, reading))
    return found


def _coded(text: str) -> bytes:
    return text.encode("utf-16-le", "surrogatepass")


def paint_rubies(painter: QPainter, block: QTextBlock, corner: QPointF, text_font: QFont) -> None:
    """A reading whose text runs over a line's end is shared between the lines."""
    layout, rubies, font = block.layout(), rubies_in(block), QFont(text_font)
    composed_at, composed = layout.preeditAreaPosition(), len(_coded(layout.preeditAreaText())) // 2
    starts, ends = {each.start for each in rubies}, {each.end for each in rubies}
    size_per_ascent = QFontInfo(text_font).pixelSize() / QFontMetricsF(text_font).ascent()
    for ruby in rubies:
        start, end = ruby.start + composed * (ruby.start >= composed_at), ruby.end + composed * (ruby.end > composed_at)
        for line in map(layout.lineAt, range(layout.lineCount())):
            first, last = max(start, line.textStart()), min(end, line.textStart() + line.textLength())
            if first >= last:
                continue
            share = ruby.reading[slice(*((at - start) * len(ruby.reading) // (end - start) for at in (first, last)))]
            size = line.ascent() * size_per_ascent  # a heading's is larger
            left, right = (line.cursorToX(at)[0] for at in (first, last))  # type: ignore[index]
            is_hemmed_in = ruby.start in ends or ruby.end in starts or first == line.textStart()
            font.setPixelSize(max(round(_SIZE * size), 1))
            width = max(QFontMetricsF(font).horizontalAdvance(share), 1)
            painter.save()
            painter.setFont(font)
            painter.translate(corner + QPointF((left + right) / 2, line.y() + line.ascent() - _RISE * size))
            painter.scale(min((abs(right - left) + 2 * _OVERHANG * size * (not is_hemmed_in)) / width, 1), 1)
            painter.drawText(QPointF(-width / 2, 0), share)
            painter.restore()
