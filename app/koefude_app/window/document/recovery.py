"""Has the unsaved document and composition kept on the disk, and offers what a crash has left."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from koefude.dictation.composition.draft import Draft
from koefude.dictation.recovery.leftovers import Leftover, RecordLock, find_leftover
from koefude.dictation.recovery.recorder import Change, UnsavedRecorder
from koefude_app.window.context import Context
from koefude_app.window.document.file_commands import FileCommands
from koefude_app.window.document.tracking import Tracker

_TYPING_MS = 300  # the longest that a change made in the editor waits to be kept
_GLIMPSE = 40  # characters


class Recovery(QObject):
    """Keeps the window's unsaved work on record, and offers what a crash has left.

    `is_free` says whether a question may be asked now.
    """

    _posted = Signal(object)  # a call from the session's thread, in order with its reports

    def __init__(self, context: Context, files: FileCommands, folder: Path, is_free: Callable[[], bool]) -> None:
        super().__init__()
        self._context, self._files, self._folder, self._is_free = context, files, folder, is_free
        self._recorder = UnsavedRecorder(folder, lambda detail: context.notify("recovery.cannot_keep", detail))
        self._tracker, self._draft = Tracker(files.document.content), Draft()
        self._leftover: Leftover | None = None
        self._is_offered = self._is_closed = False
        self._timer = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._timer.timeout.connect(self._keep)
        self._posted.connect(self._run, Qt.ConnectionType.QueuedConnection)
        context.session.watch_draft(lambda draft: self._posted.emit(lambda: self._note_draft(draft)))
        self._look()

    def keep_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def note_commit(self) -> None:
        """The document has just taken the composition's text."""
        self._note_draft(Draft())

    def offer_if_free(self) -> None:
        if (leftover := self._leftover) is None or self._is_offered or not self._is_free():
            return
        self._is_offered, work = True, leftover.work
        written = "".join(text for block in work.blocks[-_GLIMPSE:] for text, _ in block.runs)
        text = " ".join((written + "".join(slot.choices[0].text for slot in work.draft.slots)).split())
        self._files.dialogs.ask(
            "recover",
            {"restore": lambda: self._restore(leftover), "throw_away": lambda: self._discard(leftover)},
            name=Path(work.origin.path).name or self._files.untitled,
            time=f"{datetime.fromtimestamp(leftover.seconds):%Y-%m-%d %H:%M}",
            text="…" * (len(text) > _GLIMPSE) + text[-_GLIMPSE:],
        )

    def close(self, discard: bool) -> None:
        """An offer that was not answered is made again at the next start."""
        self._keep()
        self._is_closed = True
        self._recorder.close(discard)
        if self._leftover and self._leftover.claim:
            self._leftover.claim.release()

    def _run(self, call: Callable[[], None]) -> None:
        call()

    def _note_draft(self, draft: Draft) -> None:
        self._draft = draft
        self._keep()

    def _keep(self, supersedes: RecordLock | None = None) -> None:
        self._timer.stop()
        if not self._is_closed:
            document = self._files.document
            change = Change(
                *self._tracker.take(), document.is_saved, document.origin, self._draft, document.place, document.page
            )
            self._recorder.keep(change, supersedes)

    def _look(self) -> None:
        def found(leftover: Leftover | None) -> None:
            self._leftover, self._is_offered = leftover, False
            self.offer_if_free()

        self._context.in_background(
            lambda: find_leftover(self._folder, lambda detail: self._context.notify("recovery.unreadable", detail)),
            found,
        )

    def _restore(self, leftover: Leftover) -> None:
        def restore_composition() -> None:
            self._context.session.restore(
                leftover.work.draft, lambda: self._posted.emit(lambda: self._keep(leftover.claim))
            )

        self._files.restore(leftover.work, restore_composition)

    def _discard(self, leftover: Leftover) -> None:
        if leftover.claim:
            self._context.in_background(leftover.claim.discard, lambda _: self._look())
