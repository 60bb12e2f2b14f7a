"""`voice`: looking after a voice file."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from koefude.labels import text_of
from koefude_app.cli import console
from koefude_app.cli.options import VoiceArgument

if TYPE_CHECKING:
    from koefude.voice import Lesson, Voice

app = typer.Typer(help="Describe, check, choose, undo or export a voice.", rich_markup_mode=None)


@app.command()
def info(path: VoiceArgument) -> None:
    """Describe a voice."""
    from koefude.syllables import BASIC

    voice = _open(path)
    settings, summary, lessons = voice.settings, voice.summary(), voice.lessons()
    missing = [kana for kana in BASIC if kana not in summary]
    facts = {
        "name": settings.name,
        "method": settings.method,
        "starter": _describe_starter(voice),
        "adapted": _describe_adaptation(voice),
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
    _open(path).check()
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
    console.result(f"undid {_describe(_open(path).undo())}")


@app.command()
def export(
    path: VoiceArgument,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", readable=False, help="A new or empty folder.")],
) -> None:
    """Write a voice's recordings as enroll reads them."""
    from koefude.voice.folders import export_takes

    with console.busy("Exporting"):
        count = export_takes(_open(path), folder)
    console.result(f"exported {console.counted(count, 'take')} to {folder}")


def _open(path: Path) -> "Voice":
    from koefude.voice import Voice

    return Voice.open(path)


def _describe_starter(voice: "Voice") -> str:
    from koefude.syllables import SYLLABLES

    wanted = voice.settings.starter
    if wanted is False:
        return "off"
    if wanted is None and not any(label in SYLLABLES for label in voice.summary()):
        return "not used, as the voice has no kana"
    return "fills in missing syllables" + ("" if voice.settings.method == "auto" else " under auto")


def _describe_adaptation(voice: "Voice") -> str:
    return "yes" if voice.is_adapted() else "not yet; it will be when auto is next used"


def _describe(lesson: "Lesson") -> str:
    actions = Counter(entry.action for entry in lesson.entries)
    counts = ", ".join(f"{action} {count}" for action, count in actions.items())
    return f"{lesson.kind} of {lesson.time.astimezone():%Y-%m-%d %H:%M} ({counts})"
