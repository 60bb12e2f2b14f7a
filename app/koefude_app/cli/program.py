"""Gathers the commands, and turns whatever goes wrong into a line and an exit status."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import koefude
from koefude.errors import KoefudeError
from koefude.log import start_log
from koefude_app.cli import (
    console,
    conversion,
    doctor,
    exporting,
    ink,
    learning,
    listening,
    recordings,
    voices,
    window,
    words,
)
from koefude_app.cli.preparing import tell_restorations
from koefude_app.cli.usage import translate_usage

_INTERRUPTED = 130  # what a shell reports for Ctrl+C

# Help is plain: drawing it with rich would double the time that it takes.
_app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    subcommand_metavar="[DOCUMENT | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    window.demo,
    window.bar,
    learning.enroll,
    learning.teach,
    recordings.recognize,
    recordings.dictate,
    listening.listen,
    conversion.convert,
    exporting.export,
    ink.ink,
    listening.devices,
    doctor.doctor,
):
    _app.command()(_command)
_app.add_typer(voices.app, name="voice")
_app.add_typer(words.app, name="words")


def _show_version(asked: bool) -> None:
    if asked:
        console.result(f"koefude {koefude.__version__}")
        raise typer.Exit


@_app.callback()
def _koefude(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Write Japanese with your own voice, one syllable at a time.

    With no command, opens the window, on DOCUMENT if one is named.
    """


translate_usage(_app)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, the process's own by default, and return the exit status."""
    given = sys.argv[1:] if arguments is None else list(arguments)
    console.prepare_streams()
    start_log()
    # Our matrices are small. More threads only spin, on the core that the window and the microphone need.
    for library in ("OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(library, "1")
    try:
        if not given or (len(given) == 1 and _is_document(given[0])):
            return window.open_window(Path(given[0]) if given else None)
        # Calling `_app` would replace the log's exception hook. Given None, Typer expands wildcards on Windows.
        typer.main.get_command(_app).main(None if arguments is None else given, prog_name="koefude")
    except SystemExit as stop:
        return int(stop.code or 0)
    except KoefudeError as error:
        console.notice(str(error))
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    finally:
        tell_restorations()
    return 0


def _is_document(word: str) -> bool:
    """A bare word that names no file is more likely a mistyped command than a new document."""
    commands = {command.callback.__name__ for command in _app.registered_commands if command.callback}
    if word.startswith("-") or word in {*commands, *(group.name for group in _app.registered_groups)}:
        return False
    return os.path.lexists(word) or bool(Path(word).suffix) or Path(word).name != word
