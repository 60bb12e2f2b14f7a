"""Formats in Qt's terms. None has a colour or an absolute size, so the text follows the theme."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import (
    QFont,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextListFormat,
)

from koefude_app.window.document.folding import MARK, fold_between, is_folded, unfolded
from koefude_app.window.document.paragraphs import STYLES, Paragraph, Run

_ALIGNMENTS = {
    "left": Qt.AlignmentFlag.AlignLeft,
    "center": Qt.AlignmentFlag.AlignHCenter,
    "right": Qt.AlignmentFlag.AlignRight,
}
_LISTS = {"bullet": QTextListFormat.Style.ListDisc, "number": QTextListFormat.Style.ListDecimal}


def styles_of(look: QTextCharFormat) -> frozenset[str]:
    present = (look.fontWeight() > QFont.Weight.Medium, look.fontItalic(), look.fontUnderline())
    return frozenset(style for style, is_on in zip(STYLES, present, strict=True) if is_on)


def style_format(style: str, on: bool) -> QTextCharFormat:
    look = QTextCharFormat()
    if style == "bold":
        look.setFontWeight(QFont.Weight.Bold if on else QFont.Weight.Normal)
    elif style == "italic":
        look.setFontItalic(on)
    else:
        look.setFontUnderline(on)
    return look


def shape_of(block: QTextBlock, runs: tuple[Run, ...] = ()) -> Paragraph:
    shape, items = block.blockFormat(), block.textList()
    alignment = next((name for name, flag in _ALIGNMENTS.items() if shape.alignment() & flag), "left")
    listed = next((name for name, style in _LISTS.items() if items and items.format().style() == style), "")
    return Paragraph(runs, shape.headingLevel(), alignment, listed)


def set_heading(cursor: QTextCursor, level: int) -> None:
    for block in _blocks(cursor):
        whole, shape = QTextCursor(block), block.blockFormat()
        shape.setHeadingLevel(level)
        whole.setBlockFormat(shape)
        whole.mergeBlockCharFormat(size_format(level))
        whole.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        whole.mergeCharFormat(size_format(level))


def set_alignment(cursor: QTextCursor, alignment: str) -> None:
    shape = QTextBlockFormat()
    shape.setAlignment(_ALIGNMENTS[alignment])
    for block in _blocks(cursor):
        QTextCursor(block).mergeBlockFormat(shape)


def set_list(cursor: QTextCursor, kind: str) -> None:
    """An empty `kind` makes ordinary paragraphs. An item joins a list of its kind just above it."""
    for block in _blocks(cursor):
        shape = block.blockFormat()
        shape.setObjectIndex(-1)
        if items := block.textList():
            items.remove(block)
            QTextCursor(block).setBlockFormat(shape)
        if kind and not is_folded(block.previous()):
            above = _first_piece(block.previous())
            if above.isValid() and shape_of(above).listed == kind:
                above.textList().add(block)
            else:
                QTextCursor(block).createList(_LISTS[kind])


def size_format(level: int) -> QTextCharFormat:
    look = QTextCharFormat()
    look.setProperty(QTextFormat.Property.FontSizeAdjustment, 4 - level if level else 0)
    return look


def break_paragraph(cursor: QTextCursor) -> None:
    """Body text follows a heading, and an empty item ends its list."""
    cursor.removeSelectedText()
    block = cursor.block()
    if block.textList() and not block.text():
        set_list(cursor, "")
        return
    ends_heading = block.blockFormat().headingLevel() and cursor.atBlockEnd()
    cursor.insertBlock()
    if ends_heading:
        set_heading(cursor, 0)
        cursor.mergeCharFormat(size_format(0))


def fill(document: QTextDocument, paragraphs: Sequence[Paragraph], folded: bool) -> None:
    cursor = QTextCursor(document)
    cursor.beginEditBlock()
    for index, paragraph in enumerate(paragraphs):
        shape, size = QTextBlockFormat(), size_format(paragraph.heading)
        shape.setHeadingLevel(paragraph.heading)
        shape.setAlignment(_ALIGNMENTS[paragraph.alignment])
        if index:
            cursor.insertBlock(shape, size)
        else:
            cursor.setBlockFormat(shape)
            cursor.setBlockCharFormat(size)
        if paragraph.listed:
            set_list(cursor, paragraph.listed)
        start = cursor.position()
        for run in paragraph.runs:
            look = QTextCharFormat(size)
            for style in run.styles:
                look.merge(style_format(style, True))
            cursor.insertText(run.text.replace("\n", "\u2028"), look)
        if folded:
            fold_between(cursor, start)
    cursor.endEditBlock()


def read(document: QTextDocument) -> list[Paragraph]:
    paragraphs: list[Paragraph] = []
    runs: list[Run] = []
    block = first = document.begin()
    while block.isValid():
        text = block.text()
        coded = text.encode("utf-16-le", "surrogatepass")
        for span in block.textFormats():
            piece = coded[2 * span.start : 2 * (span.start + span.length)]
            run = Run(unfolded(piece.decode("utf-16-le", "replace")), styles_of(span.format))
            if runs and runs[-1].styles == run.styles:
                runs[-1] = Run(runs[-1].text + run.text, run.styles)
            elif run.text:
                runs.append(run)
        block = block.next()
        if not (text.endswith(MARK) and block.isValid()):
            paragraphs.append(shape_of(first, tuple(runs)))
            runs, first = [], block
    return paragraphs


def _first_piece(block: QTextBlock) -> QTextBlock:
    while block.isValid() and is_folded(block.previous()):
        block = block.previous()
    return block


def _blocks(cursor: QTextCursor) -> Iterator[QTextBlock]:
    """Those of every paragraph that the selection touches."""
    block = _first_piece(cursor.document().findBlock(cursor.selectionStart()))
    last = max(cursor.selectionStart(), cursor.selectionEnd() - 1)
    while block.isValid() and (block.position() <= last or is_folded(block.previous())):
        yield block
        block = block.next()
