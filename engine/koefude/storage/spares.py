"""The spare copy that lies beside a database, and takes its place when it is damaged.

Each write is repeated on the spare, statement by statement. That costs what the write did, however large the file, and
no page of the file passes into the spare. The whole is copied only when the two are out of step, after a full check.
"""

import contextlib
import re
import secrets
import sqlite3
from collections import deque
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any
from weakref import WeakSet

from koefude.messages import Message
from koefude.storage.locking import delete_file
from koefude.storage.saving import save_bytes, sweep_partials

LINEAGE = "CREATE TABLE lineage (identity TEXT NOT NULL, revision TEXT NOT NULL)"
_IDENTITY = re.compile(rb"koefude-lineage-[0-9a-f]{32}")  # so that it can be found in a file that won't open


@dataclass(frozen=True)
class Restoration:
    """The news that a damaged file has been replaced by its spare copy."""

    path: Path
    time: datetime  # of the last change that the spare had

    def __str__(self) -> str:
        return Message(
            "{path} was damaged, and has been restored from its copy of {time:%Y-%m-%d %H:%M}.",
            path=self.path,
            time=self.time,
        )


_untold: deque[Restoration] = deque(maxlen=20)


class RecordingConnection(sqlite3.Connection):
    """A connection that notes its changes. They must depend on nothing but their values and the tables."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.changes: list[tuple[str, list[Any]]] = []
        self._cursors: WeakSet[sqlite3.Cursor] = WeakSet()

    def execute(self, statement: str, values: Any = (), /) -> sqlite3.Cursor:
        if statement.startswith(("INSERT", "UPDATE", "DELETE")):
            self.changes.append((statement, [values]))
        cursor = super().execute(statement, values)
        self._cursors.add(cursor)
        return cursor

    def executemany(self, statement: str, rows: Any, /) -> sqlite3.Cursor:
        self.changes.append((statement, rows := list(rows)))
        return super().executemany(statement, rows)

    def close(self) -> None:
        """An unfinished query would keep the file open and locked, and then Windows would not let it be replaced."""
        for cursor in self._cursors:
            cursor.close()
        self._cursors.clear()
        super().close()


def spare_of(path: Path) -> Path:
    return _beside(path, ".spare")


def journal_of(path: Path) -> Path:
    return _beside(path, "-journal")


def identity_of(database: sqlite3.Connection) -> object:
    """None for a file that no release with spares has written to."""
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'lineage'").fetchone():
        return None
    return database.execute("SELECT max(identity) FROM lineage").fetchone()[0]


def state_of(database: sqlite3.Connection) -> object:
    """Equal for a file and its spare while they are in step. The counts betray a writer that keeps no lineage."""
    tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name").fetchall()
    columns = {"lineage": "*", "sqlite_sequence": "*"}
    return [database.execute(f"SELECT {columns.get(name, 'count(*)')} FROM [{name}]").fetchall() for (name,) in tables]


def mark_revision(database: sqlite3.Connection) -> None:
    if identity_of(database) is None:
        database.execute(LINEAGE.replace("TABLE", "TABLE IF NOT EXISTS"))
        database.execute("INSERT INTO lineage VALUES (?, '')", (f"koefude-lineage-{secrets.token_hex(16)}",))
    database.execute("UPDATE lineage SET revision = ?", (secrets.token_hex(8),))


def may_descend(wreck: bytes, identity: object) -> bool:
    """False if what is left of a file shows that it was never the one with this identity."""
    if found := _IDENTITY.findall(wreck):
        return str(identity).encode() in found
    return LINEAGE.encode() in wreck or b"CREATE TABLE" not in wreck


def replace_database(path: Path, content: bytes) -> None:
    delete_file(journal_of(path))  # or it would be rolled back into the new file
    save_bytes(path, content)


def restore(path: Path, wreck: bytes, content: bytes) -> None:
    restoration = Restoration(path, datetime.fromtimestamp(spare_of(path).stat().st_mtime).astimezone())
    if wreck:
        save_bytes(_beside(path, ".damaged"), wreck)
    replace_database(path, content)
    _untold.append(restoration)


def untold_restorations() -> list[Restoration]:
    """Those that this process has made since it was last asked. The caller tells the user."""
    found = []
    with contextlib.suppress(IndexError):
        while True:
            found.append(_untold.popleft())
    return found


def drop_spare(path: Path) -> None:
    for each in (spare_of(path), journal_of(spare_of(path))):
        delete_file(each)


def delete_database(path: Path) -> None:
    """With all that holds any of its content. The file goes last, so that a crash leaves nothing unlisted."""
    drop_spare(path)
    sweep_partials(path.parent)
    for each in (_beside(path, ".damaged"), journal_of(path), path):
        delete_file(each)


def _beside(path: Path, ending: str) -> Path:
    return Path(f"{path.resolve()}{ending}")
