"""Shows a very long paragraph as several blocks, because Qt lays out a whole block again at each change.

A fold is an invisible mark and a block's end. It never reaches a file or the clipboard.
"""

from PySide6.QtGui import QTextBlock, QTextCursor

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
    """Break it, where possible after a sentence."""
    if block.length() <= LONGEST:
        return
    cursor, rest = QTextCursor(block), block.text()
    while len(rest) > PIECE * 3 // 2:
        ends = (rest.rfind(stop, PIECE // 2, PIECE) + 1 for stop in "。、 ")
        length = next(filter(None, ends), PIECE)
        cursor.setPosition(cursor.position() + units(rest[:length]))
        cursor.insertText(MARK)
        shape = cursor.blockFormat()
        shape.setObjectIndex(-1)  # a list's item has one bullet
        cursor.insertBlock(shape)
        rest = rest[length:]


def fold_between(cursor: QTextCursor, start: int) -> None:
    block = cursor.document().findBlock(start)
    while block.isValid() and block.position() <= cursor.position():
        fold(block)
        block = block.next()
