"""`voice`: looking after a voice file."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from koefude.labels import text_of
from koefude_app.cli import console
from koefude_app.cli.options import VoiceArgument

if TYPE_CHECKING:
    from koefude.recognition.rules.grammar import RuleSet
    from koefude.voice import Lesson, Voice

app = typer.Typer(help="Inspect, choose, undo or export a voice, or edit its rules.", rich_markup_mode=None)

RulesArgument = Annotated[Path, typer.Argument(metavar="FILE", readable=False, help="A text file of rules.")]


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
        "rules": _describe_imported_rules(voice),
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
    from koefude.voice import Voice

    Voice(path).check()  # before opening it, which would restore it
    _open(path)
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


@app.command()
def export_rules(
    path: VoiceArgument,
    file: RulesArgument,
    force: Annotated[bool, typer.Option("--force", help="Replace a rules file that is there already.")] = False,
) -> None:
    """Write a voice's rewriting rules as text to edit."""
    from koefude.voice.rule_files import export_rules

    with console.busy("Exporting"):
        export_rules(_open(path), file, force)
    console.result(f"exported the rules to {file}")


@app.command()
def import_rules(path: VoiceArgument, file: RulesArgument) -> None:
    """Make the method rules follow a rules file."""
    from koefude.voice.rule_files import import_rules

    voice = _open(path)
    rules = import_rules(voice, file)
    console.result(f"imported the rules of {console.counted(len(rules.classes), 'sound')}")
    if missing := _without_rules(voice, rules):
        console.notice(f"These rules have no class for {missing}.")
    if voice.settings.method != "rules":
        console.notice(f"This voice's method is {voice.settings.method}. Use the rules with --method rules.")


@app.command()
def reset_rules(path: VoiceArgument) -> None:
    """Drop imported rules, and make them from the takes again."""
    from koefude.voice.own_rules import drop_rules

    console.result("dropped the imported rules" if drop_rules(_open(path).path) else "no rules were imported")


@app.command()
def spell(
    path: VoiceArgument,
    recording: Annotated[Path, typer.Argument(metavar="AUDIO", readable=False, help="A recording of one sound.")],
) -> None:
    """Print a sound's symbols, as a voice's rules name them."""
    from koefude.voice.rule_files import spell

    console.result(" ".join(spell(_open(path), recording)))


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


def _describe_imported_rules(voice: "Voice") -> str:
    from koefude.voice.own_rules import imported_rules

    if (rules := imported_rules(voice.path)) is None:
        return ""
    missing = _without_rules(voice, rules)
    return f"imported, with no class for {missing}" if missing else "imported"


def _without_rules(voice: "Voice", rules: "RuleSet") -> str:
    known = {each.label for each in rules.classes}
    return " ".join(text_of(label) for label in voice.summary() if label not in known)


def _describe(lesson: "Lesson") -> str:
    actions = Counter(entry.action for entry in lesson.entries)
    counts = ", ".join(f"{action} {count}" for action, count in actions.items())
    return f"{lesson.kind} of {lesson.time.astimezone():%Y-%m-%d %H:%M} ({counts})"
