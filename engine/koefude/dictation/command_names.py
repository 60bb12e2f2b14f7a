"""The names that an `@name` label can usefully have."""

import difflib
import functools
import json

import koefude_resources
from koefude.dictation.commands import Command
from koefude.dictation.spoken_commands import SPOKEN
from koefude.tables import read_table

# These have neither a key nor a caption of their own. Their handlers exist only in a running session or window, so
# they can't be asked for here; tests hold the list to them.
_UNLISTED = (
    "choose find_close find_next find_previous fix method node open_recent phrase replace_all sound stop type unfocus"
)


@functools.cache
def command_names() -> frozenset[str]:
    names = {*_UNLISTED.split(), *(command.name for command in SPOKEN)}
    for path in (koefude_resources.FOLDER / "translations" / "en").glob("*.json"):
        names |= {key.split(".")[1] for key in json.loads(path.read_bytes()) if key.startswith("command.")}
    for path in (koefude_resources.FOLDER / "keys").glob("*.tsv"):
        names |= {Command.parse(row["command"]).name for row in read_table(f"keys/{path.name}")}
    return frozenset(names)


def unknown_command_warning(line: str) -> str | None:
    """For what follows the `@` of a label. None if it names a command."""
    name = Command.parse(line).name
    if name in command_names():
        return None
    meanings = {each: each for each in command_names()} | {command.word: command.name for command in SPOKEN}
    nearest = difflib.get_close_matches(name.lower(), sorted(meanings), 1)
    cure = f"Did you mean @{meanings[nearest[0]]}?" if nearest else f"To type it as text, name the file =@{line}."
    return f"@{name} is not a command, so saying it will do nothing. {cure}"
