"""What a recogniser offers to its callers, and what each method must supply to make one."""

import abc
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, Self

from koefude.audio.sound import Sound
from koefude.recognition.candidates import Ranking
from koefude.recognition.methods import Search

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


@dataclass(frozen=True)
class JoinedWord:
    """A word that was cut into several sounds, put together again."""

    parts: int
    sound: Sound
    ranking: Ranking


class Recognizer(Protocol):
    """A snapshot of a voice, which tells what sounds are. It never changes, so any thread may use it."""

    @property
    def templates(self) -> Sequence[Template]:
        """All of the voice's. The bare starter has none, so it joins, splits and reads nothing."""

    def after(self, latest: Mapping[str, Sound]) -> Self:
        """A snapshot that allows for how the person sounds just now, given the latest sound heard as each syllable."""

    def recognize(self, sound: Sound) -> Ranking:
        """The ranking has no candidates if the sound is to be ignored."""

    def glimpse(self, sound: Sound) -> Ranking:
        """The syllables that a sound may be while it is still going on."""

    def join(self, sounds: Sequence[Sound]) -> JoinedWord | None:
        """The longest word that the last two or more of these sounds make, if it fits better than they do apart."""

    def split(self, sound: Sound, whole: Ranking) -> list[tuple[Sound, Ranking]]:
        """The syllables that ran together in a sound that was ranked as `whole`; none if it is better left as it is."""

    def read_connected(self, stretch: Sound, search: Search) -> list[tuple[Sound, Ranking]]:
        """The voice's words and syllables in a stretch of speech, which need have no pauses between them."""


class Ranker(abc.ABC):
    """One method's own part of a recogniser: it ranks labels, and leaves noises and commands to the recogniser."""

    @abc.abstractmethod
    def recognize(self, sound: Sound) -> Ranking: ...

    def after(self, latest: Mapping[str, Sound]) -> Self:
        """As for a `Recognizer`. The published methods hear each sound by itself."""
        return self

    def find_words(self, sound: Sound) -> list[tuple[str, int, int]] | None:
        """Each connected word's label, start and end in `sound.samples`; None if the method has no search for them."""
        return None
