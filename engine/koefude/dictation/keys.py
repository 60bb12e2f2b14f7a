"""Key tables: which command a key gives in each state."""

import csv

import koefude_resources
from koefude.dictation.commands import Command
from koefude.dictation.views import State

_ANY = "any"  # in a table, every state in which the key has no other meaning


class KeyTable:
    """Keys are named as in `Ctrl+Shift+S`, `Space`, `Enter`, `Esc`, `Left`."""

    def __init__(self, name: str = "ime") -> None:
        with (koefude_resources.FOLDER / "keys" / f"{name}.tsv").open(encoding="utf-8", newline="") as table:
            self._commands = {
                (state, row["key"]): Command.parse(row["command"])
                for row in csv.DictReader(table, delimiter="\t")
                for state in row["states"].split()
            }

    def command(self, state: State, key: str) -> Command | None:
        """None leaves the key to the editor."""
        return self._commands.get((state, key)) or self._commands.get((_ANY, key))

    def key(self, name: str) -> str | None:
        """The first key that gives the command, for menus and hints."""
        return next((key for (_, key), command in self._commands.items() if command.name == name), None)
