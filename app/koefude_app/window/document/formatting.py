"""Formats in Qt's terms. None has a colour or a font size, so the text follows the theme."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple

from PySide6.QtCore import Qt
from PySide6.QtGui import (
    QFont,
    QFontInfo,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextListFormat,
)

from koefude.dictation.recovery.work import Block
from koefude.documents.page_setup import PageSetup
from koefude.documents.paragraphs import DEEPEST_INDENT, HEADING_POINTS, STYLES, Manuscript, Paragraph, TextRun, joined
from koefude_app.window.document.finding import TextSpan
from koefude_app.window.document.folding import fold_between, is_folded, unfolded
from koefude_app.window.document.rubies import rubies_in, ruby_format

_ALIGNMENTS = {
    "left": Qt.AlignmentFlag.AlignLeft,
    "center": Qt.AlignmentFlag.AlignHCenter,
    "right": Qt.AlignmentFlag.AlignRight,
}
_LISTS = {"bullet": QTextListFormat.Style.ListDisc, "number": QTextListFormat.Style.ListDecimal}
_INDENT = QTextFormat.Property.UserProperty.value  # of a block, in characters
_PAGE = QTextFormat.Property.UserProperty.value  # of the root frame, where a change can be undone like any other
_HEADING_SIZES = {0: 1.0, 1: 2.0, 2: 1.5, 3: 1.2}  # as Qt scales what `size_format` gives
_RUBY_LINE = 1.8  # the least height of a line in a paragraph with ruby, in sizes of its text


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


def shape_of(block: QTextBlock, runs: tuple[TextRun, ...] = ()) -> Paragraph:
    shape, items = block.blockFormat(), block.textList()
    alignment = next((name for name, flag in _ALIGNMENTS.items() if shape.alignment() & flag), "left")
    listed = next((name for name, style in _LISTS.items() if items and items.format().style() == style), "")
    return Paragraph(runs, shape.headingLevel(), alignment, listed, shape.intProperty(_INDENT))


def set_heading(cursor: QTextCursor, level: int) -> None:
    for block in _blocks(cursor):
        whole, shape = QTextCursor(block), block.blockFormat()
        shape.setHeadingLevel(level)
        whole.setBlockFormat(shape)
        whole.mergeBlockCharFormat(size_format(level))
        whole.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        whole.mergeCharFormat(size_format(level))
        make_room(block)


def set_indent(cursor: QTextCursor, indent: int) -> None:
    shape = QTextBlockFormat()
    shape.setProperty(_INDENT, indent)
    for block in _blocks(cursor):
        QTextCursor(block).mergeBlockFormat(shape)
        make_room(block)


def rubies_touching(document: QTextDocument, span: TextSpan) -> list[TextSpan]:
    spans = (
        TextSpan(block.position() + ruby.start, block.position() + ruby.end)
        for block in _blocks(span.selected_in(document))
        for ruby in rubies_in(block)
    )
    return [each for each in spans if each.start < span.end and span.start < each.end]


def set_rubies(document: QTextDocument, span: TextSpan, readings: Mapping[TextSpan, str], keeps_others: bool) -> None:
    """The readings lie within the span."""
    for old in [] if keeps_others else rubies_touching(document, span):
        old.selected_in(document).mergeCharFormat(ruby_format())
    for base, reading in readings.items():
        cursor = base.selected_in(document)
        cursor.mergeCharFormat(ruby_format(cursor.selectedText(), reading))
    for block in _blocks(span.selected_in(document)):
        make_room(block)


def make_room(block: QTextBlock) -> None:
    """For its indent and its ruby. Qt takes both lengths in pixels, so they go by the editor's present font."""
    shape = block.blockFormat()
    size = QFontInfo(block.document().defaultFont()).pixelSize() * _HEADING_SIZES[shape.headingLevel()]
    indent = 0 if is_folded(block.previous()) else size * shape.intProperty(_INDENT)
    height = _RUBY_LINE * size if rubies_in(block) else 0
    if (indent, height) != (shape.textIndent(), shape.lineHeight()):
        shape.setTextIndent(indent)
        shape.setLineHeight(height, QTextBlockFormat.LineHeightTypes.MinimumHeight.value)
        QTextCursor(block).setBlockFormat(shape)


def make_room_anew(document: QTextDocument) -> None:
    """After a change of font. Qt would make it a step to undo, so it is done only while there is no history."""
    shapes = (each.toBlockFormat() for each in document.allFormats() if each.isBlockFormat())
    if document.isUndoAvailable() or document.isRedoAvailable():
        return
    if any(shape.textIndent() or shape.lineHeight() for shape in shapes):
        was_modified, everything = document.isModified(), QTextCursor(document)
        document.setUndoRedoEnabled(False)
        everything.select(QTextCursor.SelectionType.Document)
        everything.beginEditBlock()
        for block in _blocks(everything):
            make_room(block)
        everything.endEditBlock()
        document.setUndoRedoEnabled(True)
        document.setModified(was_modified)


def page_of(document: QTextDocument) -> PageSetup:
    if not (stored := document.rootFrame().frameFormat().stringProperty(_PAGE)):
        return PageSetup()
    width, height, margins, is_vertical = json.loads(stored)
    return PageSetup(width, height, tuple(margins), is_vertical)


def set_page(document: QTextDocument, page: PageSetup) -> None:
    shape = document.rootFrame().frameFormat()
    shape.setProperty(_PAGE, json.dumps(astuple(page)))
    document.rootFrame().setFrameFormat(shape)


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
    make_room(cursor.block().previous())
    if ends_heading:
        set_heading(cursor, 0)
        cursor.mergeCharFormat(size_format(0))


def fill(document: QTextDocument, paragraphs: Sequence[Paragraph]) -> None:
    cursor = QTextCursor(document)
    cursor.beginEditBlock()
    for index, paragraph in enumerate(paragraphs):
        shape, size = QTextBlockFormat(), size_format(paragraph.heading)
        shape.setHeadingLevel(paragraph.heading)
        shape.setAlignment(_ALIGNMENTS[paragraph.alignment])
        shape.setProperty(_INDENT, paragraph.indent)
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
            if run.ruby:
                look.merge(ruby_format(run.text, run.ruby))
            cursor.insertText(run.text.replace("\n", "\u2028"), look)
        if paragraph.indent or any(run.ruby for run in paragraph.runs):
            make_room(cursor.block())
        fold_between(cursor, start)
    cursor.endEditBlock()


def copy_of(document: QTextDocument) -> QTextDocument:
    """For another thread to read. Qt's own copy forgets the shape of a first paragraph that is empty."""
    copy, first = document.clone(), document.firstBlock()
    if not first.text():
        cursor, shape = QTextCursor(copy), first.blockFormat()
        shape.setObjectIndex(-1)
        cursor.setBlockFormat(shape)
        set_list(cursor, shape_of(first).listed)
    return copy


def read(document: QTextDocument) -> list[Paragraph]:
    return paragraphs_of(read_blocks(document, 0, document.blockCount()))


def manuscript_of(document: QTextDocument, title: str) -> Manuscript:
    return Manuscript(read(document), page_of(document), title)


def read_blocks(document: QTextDocument, first: int, count: int) -> list[Block]:
    blocks, block = [], document.findBlockByNumber(first)
    for _ in range(count):
        shape, runs = shape_of(block), _runs_of(block)
        styled = tuple((run.text, tuple(sorted(run.styles))) for run in runs)
        rubies = tuple((at, run.ruby) for at, run in enumerate(runs) if run.ruby)
        blocks.append(
            Block(styled, shape.heading, shape.alignment, shape.listed, is_folded(block), shape.indent, rubies)
        )
        block = block.next()
    return blocks


def _runs_of(block: QTextBlock) -> list[TextRun]:
    """The text under one reading is one run, in the styles of its first character."""
    coded, runs = block.text().encode("utf-16-le", "surrogatepass"), []
    rubies = {ruby.start: ruby for ruby in rubies_in(block)}
    at = 0
    for span in block.textFormats():
        while at < (end := span.start + span.length):
            ruby = rubies.pop(at, None)
            stop = ruby.end if ruby else min(end, next(iter(rubies), end))
            text = unfolded(coded[2 * at : 2 * stop].decode("utf-16-le", "replace"))
            runs.append(TextRun(text, styles_of(span.format), ruby.reading if ruby else ""))
            at = stop
    return runs


def paragraphs_of(blocks: Sequence[Block]) -> list[Paragraph]:
    """Blocks may come from a record, so a format that is unknown here is dropped."""
    paragraphs: list[Paragraph] = []
    runs: list[TextRun] = []
    first = None
    for number, block in enumerate(blocks, 1):
        first, readings = first or block, dict(block.rubies)
        for at, (text, names) in enumerate(block.runs):
            runs.append(TextRun(text, frozenset(names).intersection(STYLES), readings.get(at, "")))
        if not block.continues or number == len(blocks):
            heading = first.heading if first.heading in HEADING_POINTS else 0
            alignment = first.alignment if first.alignment in _ALIGNMENTS else "left"
            listed, indent = first.listed * (first.listed in _LISTS), min(max(first.indent, 0), DEEPEST_INDENT)
            paragraphs.append(Paragraph(joined(runs), heading, alignment, listed, indent))
            runs, first = [], None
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
