"""Changes a stored file behind Koefude's back."""

import contextlib
import sqlite3


def run_sql(path, script):
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(script)
