"""Keys, clicks and spoken `@name` labels all become a Command."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from koefude.dictation.events import Heard
from koefude.labels import command_of

Handlers = Mapping[str, Callable[..., object]]
_NUMBER = re.compile("0|[1-9][0-9]{0,8}")  # 007 is text, or `type` would lose its noughts


@dataclass(frozen=True)
class Command:
    name: str
    arguments: tuple[int | str, ...] = ()  # positions count from 1, as people do

    @classmethod
    def parse(cls, line: str) -> "Command":
        """From the form used in key tables and labels: `commit`, `pick 2`."""
        name, *words = line.split() or [""]
        return cls(name, tuple(int(word) if _NUMBER.fullmatch(word) else word for word in words))


def spoken_command(heard: Heard) -> Command | None:
    """The command that the sound most likely was, if it was one."""
    candidates = heard.ranking.candidates
    line = command_of(candidates[0].label) if candidates else None
    return None if line is None else Command.parse(line)


def dispatch(command: Command, handlers: Handlers) -> bool:
    """Run the command's handler. False if there is none that takes such arguments: a label may say anything."""
    handler = handlers.get(command.name)
    if handler is None:
        return False
    signature = inspect.signature(handler)
    try:
        given = signature.bind(*command.arguments).arguments
    except TypeError:
        return False
    if not all(isinstance(value, signature.parameters[name].annotation) for name, value in given.items()):
        return False
    handler(*command.arguments)
    return True
