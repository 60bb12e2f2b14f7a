"""The arguments and options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from koefude.errors import KoefudeError
from koefude.recognition.methods import METHODS

if TYPE_CHECKING:
    from koefude.voice import Voice


def _known_method(method: str | None) -> str | None:
    if method is not None and method not in METHODS:
        raise typer.BadParameter(f"choose one of {', '.join(METHODS)}.")
    return method


# `readable=False` leaves the check to the engine: a file that can't be read is bad input, not bad usage.
VoiceArgument = Annotated[
    Path, typer.Argument(metavar="VOICE", readable=False, help="A voice file, such as me.koefude.")
]
VoiceOption = Annotated[
    Path | None,
    typer.Option("--voice", metavar="VOICE", readable=False, help="A voice file. By default, the current voice."),
]
MethodOption = Annotated[
    str | None,
    typer.Option(
        "--method", metavar="M", callback=_known_method, help=f"{', '.join(METHODS)}. By default, the voice's own."
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one object a line, with each sound's candidates.")]


def chosen_voice(path: Path | None) -> "Voice":
    from koefude.voice import Voice
    from koefude.voice.current import current_voice

    voice = Voice.open(path) if path else current_voice()
    if voice is None:
        raise KoefudeError("No voice is chosen. Give --voice VOICE, or choose one with `koefude voice use VOICE`.")
    return voice
