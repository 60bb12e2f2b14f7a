"""What every method takes and offers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from koefude.audio.sound import Sound
from koefude.recognition.candidates import Ranking

BASE = 0  # the number of the template that a label's enrolled takes make


@dataclass(frozen=True)
class Template:
    """Recordings that belong together. Each method derives its own pattern from them."""

    label: str
    number: int
    sounds: tuple[Sound, ...]


def takes_by_label(templates: Sequence[Template]) -> dict[str, list[Sound]]:
    takes: dict[str, list[Sound]] = {}
    for template in templates:
        takes.setdefault(template.label, []).extend(template.sounds)
    return takes


class Recognizer(Protocol):
    """A snapshot of a voice. It never changes, so any thread may use it."""

    def recognize(self, sound: Sound) -> Ranking: ...

    def consonant(self, sound: Sound) -> str | None:
        """The syllable that begins most like a sound still in progress; None if that can't be told."""
