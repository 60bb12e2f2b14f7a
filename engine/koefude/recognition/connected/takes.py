"""Between sounds and the connected search: a voice's takes go in, and the parts of a sound come out."""

from collections.abc import Sequence

from koefude.audio.sound import HOP, Sound
from koefude.dp.connected import Lexicon, Penalties, Span
from koefude.features.stretch import take_frames
from koefude.recognition.recognizer import Template, takes_by_label
from koefude.syllables import SYLLABLES

_PENALTIES = Penalties(word=100.0, off_diagonal=2.0)  # in the units of `stretch_frames`
_HURRIED_FRAMES = 18  # what is left of a syllable when the next one cuts its vowel short
_LATEST_TAKES = 10  # of a label: the search's memory grows with them


class Takes:
    """A voice's recordings as the words of the search. `labels` names each of the lexicon's templates."""

    def __init__(self, templates: Sequence[Template]) -> None:
        by_label = takes_by_label(templates)
        takes = [(label, take_frames(take)) for label, sounds in by_label.items() for take in sounds[-_LATEST_TAKES:]]
        takes += [
            (label, frames[:_HURRIED_FRAMES])
            for label, frames in takes
            if label in SYLLABLES and len(frames) > _HURRIED_FRAMES
        ]
        self.labels = [label for label, _ in takes]
        self.lexicon = Lexicon([frames for _, frames in takes], _PENALTIES)


def bounds_of(span: Span, sound: Sound) -> tuple[int, int]:
    """From frames of the utterance to places in `sound.samples`."""
    first = sound.utterance_frames().start
    start, end = ((first + frame) * HOP - HOP // 2 for frame in (span.start, span.end))
    return max(start, sound.start), min(end, sound.end)


def parts_of(sound: Sound, bounds: Sequence[tuple[int, int]]) -> list[Sound]:
    """Each part as if said alone: it keeps nothing of its neighbours, which would be taken for the room."""
    lefts = [0, *(end for _, end in bounds)]
    rights = [*(start for start, _ in bounds[1:]), len(sound.samples)]
    return [
        Sound(sound.samples[left:right].copy(), start - left, end - left, sound.position + left)
        for (start, end), left, right in zip(bounds, lefts, rights, strict=False)
    ]
