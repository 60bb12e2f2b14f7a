"""Keeps one window's record in step with its work, on a thread of its own."""

import contextlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from koefude.dictation.composition.draft import Draft
from koefude.dictation.recovery.leftovers import RecordLock
from koefude.dictation.recovery.record import HEADING, line_for
from koefude.dictation.recovery.work import Block, Origin, Work
from koefude.documents.page_setup import PageSetup
from koefude.errors import KoefudeError
from koefude.log import log_failure
from koefude.messages import Message
from koefude.storage.saving import flush_to_disk, save_bytes

_SLACK = 2**20  # bytes of changes, beyond the record's first size, at which it is written afresh


@dataclass(frozen=True)
class Change:
    """The document and the composition at one moment, so that a commit leaves the one as it enters the other."""

    head: int  # how many of the first blocks are as they were
    tail: int  # and of the last
    between: Callable[[], Sequence[Block]]  # called on the recorder's thread
    is_saved: bool
    origin: Origin
    draft: Draft
    cursor: int = 0
    page: PageSetup = field(default_factory=PageSetup)


class UnsavedRecorder:
    """Writes a window's unsaved work to its record, in the background.

    There is a record only while something is unsaved. `notice` hears once of each spell of failure.
    """

    def __init__(self, folder: Path, notice: Callable[[str], object]) -> None:
        self._folder, self._notice = folder, notice
        self._thread = ThreadPoolExecutor(1, "unsaved text")
        self._blocks: tuple[Block, ...] = ()
        self._claim: RecordLock | None = None
        self._superseded: list[RecordLock] = []
        self._written: Work | None = None  # None unless the record is known to be whole
        self._room = 0  # bytes that may yet be appended
        self._is_failing = False

    def keep(self, change: Change, supersedes: RecordLock | None = None) -> None:
        """Returns at once. The record that was restored goes only when ours holds the work."""
        self._thread.submit(self._keep, change, supersedes)

    def wait(self) -> None:
        self._thread.submit(lambda: None).result()

    def close(self, discard: bool = False) -> None:
        self._thread.shutdown()
        for claim in filter(None, (self._claim, *self._superseded)):
            with contextlib.suppress(OSError):  # at worst it is offered again
                claim.discard() if discard else claim.release()
        self._claim, self._superseded = None, []

    def _keep(self, change: Change, supersedes: RecordLock | None) -> None:
        old = self._blocks
        self._blocks = (*old[: change.head], *change.between(), *old[len(old) - change.tail :])
        self._superseded += [supersedes] if supersedes else []
        try:
            blocks = () if change.is_saved else self._blocks
            self._store(Work(blocks, change.origin, change.draft, change.cursor, change.page))
            while self._superseded:
                self._superseded.pop().discard()
        except OSError as error:
            self._fail(
                error,
                Message(
                    "Can't write in {folder}: {cause}. Free some space or check its permissions.",
                    folder=self._folder,
                    cause=error.strerror,
                ),
            )
        except KoefudeError as error:
            self._fail(error, str(error))

    def _fail(self, error: Exception, message: str) -> None:
        if not self._is_failing:
            log_failure("Keeping the unsaved text", error)
            self._notice(message)
        self._is_failing = True

    def _store(self, work: Work) -> None:
        written, self._written = self._written, None  # a failure may leave half a line, after which nothing may follow
        if not work:
            claim, self._claim = self._claim, None
            if claim:
                claim.discard()
            return
        if self._claim and written and self._room > 0 and self._claim.path.exists():
            if work != written:
                self._append(self._claim.path, line_for(written, work))
        else:
            self._claim = self._claim or RecordLock.fresh(self._folder)
            content = HEADING + line_for(Work(), work)
            save_bytes(self._claim.path, content)
            self._room, self._is_failing = len(content) + _SLACK, False
        self._written = work

    def _append(self, path: Path, line: bytes) -> None:
        with path.open("ab") as file:
            file.write(line)
            file.flush()
            flush_to_disk(file.fileno())
        self._room -= len(line)
