"""Follows which of a document's blocks have changed, so that only those need be read."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QTextDocument

from koefude.dictation.recovery.work import Block
from koefude_app.window.document import formatting

_MOST_READ_AT_ONCE = 30  # blocks; more are copied, which is far quicker, and read later


class Tracker:
    """The range of a document's blocks that has changed since it was last taken."""

    def __init__(self, content: QTextDocument) -> None:
        self._content = content
        self._head = self._tail = 0  # blocks unchanged at each end
        content.contentsChange.connect(self._note)

    def take(self) -> tuple[int, int, Callable[[], Sequence[Block]]]:
        """How many blocks at each end are as they were last time, and how any thread may get those between."""
        total = self._content.blockCount()
        head, tail = self._head, min(self._tail, total - self._head)
        self._head = self._tail = total
        count = total - head - tail
        if count > _MOST_READ_AT_ONCE:
            copy = formatting.copy_of(self._content)
            return head, tail, lambda: formatting.read_blocks(copy, head, count)
        blocks = formatting.read_blocks(self._content, head, count)
        return head, tail, lambda: blocks

    def _note(self, position: int, _removed: int, added: int) -> None:
        content, end = self._content, self._content.characterCount() - 1
        first, last = (content.findBlock(min(at, end)).blockNumber() for at in (position, position + added))
        self._head, self._tail = min(self._head, first), min(self._tail, content.blockCount() - 1 - last)
