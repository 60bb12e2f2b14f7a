"""The bundled synthetic voice, and a sentence dictated in it."""

import warnings
from functools import cache
from pathlib import Path

import koefude_resources
from koefude.audio.sound import Sound
from koefude.voice import Voice
from koefude.voice.folders import read_takes

_TAKES = koefude_resources.FOLDER / "demo" / "takes"
DEMO_RECORDING = koefude_resources.FOLDER / "demo" / "dictation.flac"
DEMO_VOICE = "demo.koefude"  # its name in the folder


def demo_voice(folder: Path) -> Voice:
    """Enrol the bundled takes into a new voice file in `folder`, which the caller removes afterwards."""
    voice = Voice.open(folder / DEMO_VOICE, create=True)
    voice.enroll(read_takes([_TAKES], notice=warnings.warn))
    return voice


@cache
def sample_sound() -> Sound:
    """A syllable to warm a recogniser up with."""
    return read_takes([_TAKES / "1" / "ka.flac"], notice=warnings.warn)[0].sound
