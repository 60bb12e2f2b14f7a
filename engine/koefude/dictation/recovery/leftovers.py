"""The folder of records: one for each running window, and any that a crash has left."""

import contextlib
import os
import secrets
import sqlite3
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from koefude.dictation.recovery.record import read_record
from koefude.dictation.recovery.work import Work
from koefude.errors import KoefudeError
from koefude.storage.folders import data_folder
from koefude.storage.locking import delete_file

_SUFFIX = ".unsaved"


def unsaved_folder() -> Path:
    return data_folder() / "unsaved"


class RecordLock:
    """The sole right to a record. It is SQLite's lock, which every system frees when the process dies.

    Raises BlockingIOError if a running window has the record, and another OSError if no lock can be made.
    """

    def __init__(self, path: Path) -> None:
        self.path, self._lock_path = path, path.with_suffix(".lock")
        with contextlib.suppress(FileExistsError):  # to open and close a lock of our own would free it
            os.close(os.open(self._lock_path, os.O_CREAT | os.O_EXCL, 0o600))
        try:
            self._lock = sqlite3.connect(self._lock_path, timeout=0, isolation_level=None, check_same_thread=False)
            try:
                self._lock.execute("PRAGMA journal_mode = OFF")
                self._lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.Error:
                self._lock.close()  # or on Windows its owner could not delete it
                raise
        except sqlite3.Error as error:
            kind = BlockingIOError if error.sqlite_errorcode == sqlite3.SQLITE_BUSY else OSError
            raise kind(0, str(error)) from error

    @classmethod
    def fresh(cls, folder: Path) -> "RecordLock":
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return cls(folder / f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(4)}{_SUFFIX}")

    def release(self) -> None:
        """The record stays, for the next start."""
        self._lock.close()
        with contextlib.suppress(OSError):
            if not self.path.exists():
                self._lock_path.unlink()

    def discard(self) -> None:
        try:
            delete_file(self.path)
        finally:
            self.release()


@dataclass(frozen=True)
class Leftover:
    """The work that a crash has left in a record."""

    work: Work
    seconds: float  # when it was last written, since the epoch
    claim: RecordLock | None  # None in a folder that can't be written, where it may still be read


def find_leftover(folder: Path, notice: Callable[[str], object]) -> Leftover | None:
    """The newest record that no running window has. One that can't be read is named, and left alone."""
    try:
        paths = sorted(folder.glob(f"*{_SUFFIX}"), reverse=True)
    except OSError:  # the first attempt to write there will say why
        return None
    for path in paths:
        try:
            claim = RecordLock(path)
        except BlockingIOError:
            continue
        except OSError:
            claim = None
        try:
            if os.path.lexists(path) and (work := read_record(path)):
                return Leftover(work, path.stat().st_mtime, claim)
        except KoefudeError as error:
            notice(str(error))
        if claim:
            claim.release()
    return None
