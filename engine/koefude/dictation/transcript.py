"""Dictation with no window: sounds in, lines out."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from koefude.dictation.commands import Command, dispatch, spoken_command
from koefude.dictation.composition import Composition
from koefude.dictation.events import Heard
from koefude.dictation.take_back import final_sounds
from koefude.language import Converter


@dataclass(frozen=True)
class Transcript:
    text: str
    reading: str
    heard: tuple[Heard, ...]  # every sound since the line before, commands too


def transcribe(heard: Iterable[Heard], converter: Converter) -> Iterator[Transcript]:
    """A line at each spoken commit, and the rest at the end. Commands that need a document do nothing.

    A sound that a later word takes back leaves no trace. Each line is the context of the next.
    """
    composition = Composition(converter)
    sounds: list[Heard] = []

    def finish_line() -> Iterator[Transcript]:
        if commit := composition.commit():
            yield Transcript(commit.text, commit.reading, tuple(sounds))
            sounds.clear()

    for sound in final_sounds(heard):
        if not sound.ranking.candidates:
            continue
        sounds.append(sound)
        command = spoken_command(sound)
        if command is None:
            composition.add(sound)
        elif command == Command("commit"):
            yield from finish_line()
        else:
            dispatch(command, composition.handlers)
    yield from finish_line()
