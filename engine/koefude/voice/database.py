"""The voice file as an SQLite database: its tables, its version, and transactions on it."""

import contextlib
import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from koefude.errors import KoefudeError

VERSION = 1
_APPLICATION_ID = int.from_bytes(b"Koef")

# A take is in use from the lesson that admitted it until the lesson that retired it. So deleting a lesson undoes it.
_TABLES = (
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "CREATE TABLE lessons (id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, time TEXT NOT NULL)",
    """CREATE TABLE takes (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        lesson INTEGER NOT NULL REFERENCES lessons ON DELETE CASCADE,
        admitted_by INTEGER REFERENCES lessons ON DELETE SET NULL,
        retired_by INTEGER REFERENCES lessons ON DELETE SET NULL,
        label TEXT NOT NULL,
        template INTEGER NOT NULL,
        start INTEGER NOT NULL,
        end INTEGER NOT NULL,
        gain REAL NOT NULL,
        checksum INTEGER NOT NULL,
        samples BLOB NOT NULL
    )""",
    """CREATE TABLE entries (
        id INTEGER PRIMARY KEY,
        lesson INTEGER NOT NULL REFERENCES lessons ON DELETE CASCADE,
        label TEXT NOT NULL,
        heard TEXT,
        action TEXT NOT NULL,
        take INTEGER NOT NULL,
        template INTEGER
    )""",
    "CREATE INDEX entries_by_lesson ON entries (lesson)",
    "CREATE INDEX entries_by_template ON entries (label, template)",
    "CREATE TABLE derived (key TEXT PRIMARY KEY, lesson INTEGER NOT NULL, content BLOB NOT NULL)",
)


def is_blank(path: Path) -> bool:
    """Whether nothing has been stored at the path. A crash in the very first write leaves an empty file."""
    try:
        return path.is_file() and path.stat().st_size == 0 if path.exists() else True
    except OSError as error:
        raise KoefudeError(f"Can't reach {path}: {error.strerror}. Check the path and its permissions.") from error


def damaged(path: Path) -> KoefudeError:
    return KoefudeError(f"The voice file {path} is damaged. Restore it from a backup.")


@contextlib.contextmanager
def transaction(path: Path, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All or nothing, and on the disk when it ends. A blank voice reads as empty, and is made by the first write."""
    blank = is_blank(path)
    try:
        if blank and write:
            path.parent.mkdir(parents=True, exist_ok=True)
            os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
        where = ":memory:" if blank and not write else f"{path.resolve().as_uri()}?mode=rw"
        with contextlib.closing(sqlite3.connect(where, uri=True, timeout=60, isolation_level=None)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA foreign_keys = ON")
            database.execute("PRAGMA secure_delete = ON")  # audio that was taken back must not linger
            database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            if blank and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
                _create_tables(database)
            _check_version(database, path)
            yield database
            database.execute("COMMIT")
    except OSError as error:
        raise KoefudeError(f"Can't write {path}: {error.strerror}. Choose a folder that you may write to.") from error
    except sqlite3.Error as error:
        raise _explain(error, path) from error


def _create_tables(database: sqlite3.Connection) -> None:
    for statement in (*_TABLES, f"PRAGMA application_id = {_APPLICATION_ID}", f"PRAGMA user_version = {VERSION}"):
        database.execute(statement)


def _check_version(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise _not_a_voice(path)
    if database.execute("PRAGMA user_version").fetchone()[0] > VERSION:
        raise KoefudeError(f"{path} was written by a newer Koefude. Update Koefude to open it.")


def _not_a_voice(path: Path) -> KoefudeError:
    return KoefudeError(f"{path} is not a voice file. Name a file that `koefude enroll` or the window made.")


def _explain(error: sqlite3.Error, path: Path) -> KoefudeError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_NOTADB or path.is_dir():
        return _not_a_voice(path)
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        return KoefudeError(f"Can't write {path}: the disk is full or failing. Free some space and try again.")
    if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
        return KoefudeError(f"Access to {path} was refused. Check the permissions of the file and its folder.")
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return KoefudeError(f"Another program is holding {path}. Close it and try again.")
    return damaged(path)
