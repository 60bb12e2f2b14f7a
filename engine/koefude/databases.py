"""A versioned SQLite file, transactions on it, and what to tell the user when they fail."""

import contextlib
import os
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from koefude.errors import KoefudeError


@dataclass(frozen=True)
class Schema:
    noun: str  # what errors call such a file
    mark: bytes  # its application_id
    version: int
    tables: tuple[str, ...]
    if_foreign: str  # the cure for a file of another kind
    if_damaged: str

    @contextlib.contextmanager
    def transaction(self, path: Path, write: bool = False) -> Iterator[sqlite3.Connection]:
        """All or nothing, and on the disk when it ends. A blank file reads as empty, and is made by the first write."""
        blank = is_blank(path)
        try:
            if blank and write:
                path.parent.mkdir(parents=True, exist_ok=True)
                os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
            where = ":memory:" if blank and not write else f"{path.resolve().as_uri()}?mode=rw"
            with contextlib.closing(sqlite3.connect(where, uri=True, timeout=60, isolation_level=None)) as database:
                database.execute("PRAGMA trusted_schema = OFF")
                database.execute("PRAGMA foreign_keys = ON")
                database.execute("PRAGMA secure_delete = ON")  # what was taken back must not linger
                database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                if blank and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
                    self._create_tables(database)
                self._check_version(database, path)
                yield database
                database.execute("COMMIT")
        except OSError as error:
            message = f"Can't write {path}: {error.strerror}. Choose a folder that you may write to."
            raise KoefudeError(message) from error
        except sqlite3.Error as error:
            raise self._explain(error, path) from error

    def damaged(self, path: Path) -> KoefudeError:
        return KoefudeError(f"The {self.noun} {path} is damaged. {self.if_damaged}")

    def _create_tables(self, database: sqlite3.Connection) -> None:
        marks = (f"PRAGMA application_id = {int.from_bytes(self.mark)}", f"PRAGMA user_version = {self.version}")
        for statement in (*self.tables, *marks):
            database.execute(statement)

    def _check_version(self, database: sqlite3.Connection, path: Path) -> None:
        if database.execute("PRAGMA application_id").fetchone()[0] != int.from_bytes(self.mark):
            raise self._foreign(path)
        if database.execute("PRAGMA user_version").fetchone()[0] > self.version:
            raise KoefudeError(f"{path} was written by a newer Koefude. Update Koefude to open it.")

    def _foreign(self, path: Path) -> KoefudeError:
        return KoefudeError(f"{path} is not a {self.noun}. {self.if_foreign}")

    def _explain(self, error: sqlite3.Error, path: Path) -> KoefudeError:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_NOTADB or path.is_dir():
            return self._foreign(path)
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            return KoefudeError(f"Can't write {path}: the disk is full or failing. Free some space and try again.")
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            return KoefudeError(f"Access to {path} was refused. Check the permissions of the file and its folder.")
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return KoefudeError(f"Another program is holding {path}. Close it and try again.")
        return self.damaged(path)


def is_blank(path: Path) -> bool:
    """Whether nothing has been stored at the path. A crash in the very first write leaves an empty file."""
    try:
        return path.is_file() and path.stat().st_size == 0 if path.exists() else True
    except OSError as error:
        raise KoefudeError(f"Can't reach {path}: {error.strerror}. Check the path and its permissions.") from error
