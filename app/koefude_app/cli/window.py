"""The commands that open the window."""

from pathlib import Path

import typer

from koefude.errors import KoefudeError
from koefude_app.cli import console
from koefude_app.cli.recordings import dictate


def open_window(document: Path | None) -> int:
    from koefude_app.window.display import has_display

    if not has_display():
        raise KoefudeError("There is no display for the window. See `koefude --help` for what works without one.")
    from koefude_app.window.main import run_window

    return run_window(document)


def demo() -> None:
    """Dictate a bundled recording with a bundled voice.

    Opens the window. With no display, prints the text.
    """
    from koefude_app.window.display import has_display

    if has_display():
        from koefude_app.window.main import run_demo

        raise typer.Exit(run_demo())
    import tempfile

    from koefude.dictation.demo import DEMO_RECORDING, demo_voice

    with tempfile.TemporaryDirectory(prefix="koefude-") as folder:
        with console.busy("Enrolling the demo's voice"):
            voice = demo_voice(Path(folder))
        dictate([str(DEMO_RECORDING)], voice.path)
