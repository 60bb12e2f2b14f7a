"""Shows a very long paragraph as several blocks, because Qt lays out a whole block again at each change.

A fold is an invisible mark and a block's end. It never reaches a file or the clipboard.
"""

from PySide6.QtGui import QTextBlock, QTextCursor

from koefude_app.window.document.rubies import rubies_in

MARK = "\u2063"
PIECE = 600  # UTF-16 units
LONGEST = 2 * PIECE


def unfolded(raw: str) -> str:
    """Plain text from Qt's raw text. Qt's own toPlainText would turn no-break spaces into ordinary ones."""
    return raw.replace(MARK + "\u2029", "").replace(MARK, "").replace("\u2029", "\n").replace("\u2028", "\n")


def units(text: str) -> int:
    """Its length as Qt counts."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def is_folded(block: QTextBlock) -> bool:
    """Whether its paragraph goes on in the next block."""
    return block.isValid() and block.text().endswith(MARK)


def fold(block: QTextBlock) -> None:
    """Break it, where possible after a sentence, and never under a reading."""
    if block.length() <= LONGEST:
        return
    cursor, rest = QTextCursor(block), block.text()
    annotated = {at for ruby in rubies_in(block) for at in range(ruby.start + 1, ruby.end)}
    passed = 0  # units of its text
    while len(rest) > PIECE * 3 // 2:
        ends = (rest.rfind(stop, PIECE // 2, PIECE) + 1 for stop in "。、 ")
        length = next(filter(None, ends), PIECE)
        while length < len(rest) - 1 and passed + units(rest[:length]) in annotated:
            length += 1
        passed += units(rest[:length])
        cursor.setPosition(cursor.position() + units(rest[:length]))
        cursor.insertText(MARK)
        shape = cursor.blockFormat()
        shape.setObjectIndex(-1)  # a list's item has one bullet
        shape.setTextIndent(0)
        cursor.insertBlock(shape)
        rest = rest[length:]


def fold_between(cursor: QTextCursor, start: int) -> None:
    block = cursor.document().findBlock(start)
    while block.isValid() and block.position() <= cursor.position():
        fold(block)
        block = block.next()
