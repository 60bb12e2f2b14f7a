"""`voice`: looking after a voice file."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from koefude.labels import text_of
from koefude_app.cli import console
from koefude_app.cli.options import VoiceArgument, chosen_voice

if TYPE_CHECKING:
    from koefude.voice import Lesson

app = typer.Typer(help="Describe, check, choose, undo or export a voice.", rich_markup_mode=None)


@app.command()
def info(path: VoiceArgument) -> None:
    """Describe a voice."""
    from koefude.syllables import BASIC

    voice = chosen_voice(path)
    settings, summary, lessons = voice.settings, voice.summary(), voice.lessons()
    missing = [kana for kana in BASIC if kana not in summary]
    facts = {
        "name": settings.name,
        "method": settings.method,
        "pause": f"{settings.pause_ms} ms",
        "sounds": len(summary),
        "takes": sum(each.takes for each in summary.values()),
        "templates": sum(each.templates for each in summary.values()),
        "syllables": f"{len(BASIC) - len(missing)} of {len(BASIC)}",
        "missing": " ".join(missing) if len(missing) < len(BASIC) else "",
        "other sounds": " ".join(text_of(label) for label in summary if label not in BASIC),
        "lessons": len(lessons),
        "last lesson": _describe(lessons[-1]) if lessons else "",
    }
    for name, value in facts.items():
        if value != "":
            console.result(f"{name}: {value}")


@app.command()
def check(path: VoiceArgument) -> None:
    """Verify that nothing in a voice file is damaged."""
    chosen_voice(path).check()
    console.result(f"{path}: ok")


@app.command()
def use(path: VoiceArgument) -> None:
    """Make a voice the current one."""
    from koefude.voice.current import use_voice

    use_voice(path)
    console.result(f"the current voice is {path}")


@app.command()
def undo(path: VoiceArgument) -> None:
    """Take back the last enroll, teach or commit."""
    console.result(f"undid {_describe(chosen_voice(path).undo())}")


@app.command()
def export(
    path: VoiceArgument,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", readable=False, help="A new or empty folder.")],
) -> None:
    """Write a voice's recordings as enroll reads them."""
    from koefude.voice.folders import export_takes

    with console.busy("Exporting"):
        count = export_takes(chosen_voice(path), folder)
    console.result(f"exported {console.counted(count, 'take')} to {folder}")


def _describe(lesson: "Lesson") -> str:
    actions = Counter(entry.action for entry in lesson.entries)
    counts = ", ".join(f"{action} {count}" for action, count in actions.items())
    return f"{lesson.kind} of {lesson.time.astimezone():%Y-%m-%d %H:%M} ({counts})"
