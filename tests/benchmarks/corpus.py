"""Real recordings, and the simulated room in which the engine hears them.

A corpus is a folder of `voices/SPEAKER/TAKE/KANA.flac` and `digits/SPEAKER/TAKE/DIGIT.flac`, with takes numbered.
"""

import sys
import zlib
from functools import cached_property
from pathlib import Path

import numpy as np
import soundfile
import soxr

sys.path.insert(0, str(Path(__file__).parents[1]))

from koefude.audio.segmenter import cut_take
from koefude.audio.sound import RATE
from koefude.errors import KoefudeError
from koefude.syllables import BASIC
from support.speech import in_room

BESIDE_THE_PROJECT = Path(__file__).resolve().parents[3] / "shared"
DIGITS = tuple("0123456789")
NOISE_DB = -62  # of full scale

_USUAL_PEAK = 0.25
_LEAST_SHARE = 0.9  # of the labels, for a take to count
_RUMBLE_HZ = 50  # below this the noise grows no stronger


def recorded(folder, labels=BASIC):
    """A take's clips by label, at the engine's rate. One gain serves them all, so that soft sounds stay soft."""
    try:
        clips = {path.stem: soundfile.read(path) for path in sorted(folder.glob("*.flac")) if path.stem in {*labels}}
    except soundfile.LibsndfileError as error:
        raise KoefudeError(f"{error} Replace or remove that recording.") from error
    peak = np.median([np.abs(clip).max(initial=0) for clip, _ in clips.values()] or [0])
    if not peak:
        return {}
    return {label: soxr.resample(clip * _USUAL_PEAK / peak, rate, RATE) for label, (clip, rate) in clips.items()}


def played(clips, gap=0.45, noise_db=NOISE_DB, seed=0):
    """The clips in a row, `gap` seconds apart, in a room whose noise is pink."""
    speech = in_room(clips, gap, noise_db=-np.inf)
    size = 2 ** len(speech).bit_length()
    hertz = np.fft.rfftfreq(size, 1 / RATE).clip(min=_RUMBLE_HZ)
    real, imaginary = np.random.default_rng(seed).normal(size=(2, len(hertz))) / np.sqrt(hertz)
    noise = np.fft.irfft(real + 1j * imaginary)[: len(speech)]
    return (speech + noise * 10 ** (noise_db / 20) / noise.std()).astype(np.float32)


def heard(clips, name):
    """Each clip as the segmenter cuts it from the room, if it does. `name` seeds the noise."""
    cut = {
        label: cut_take([played([clip], seed=zlib.crc32(f"{name}/{label}".encode()))], RATE)
        for label, clip in clips.items()
    }
    return {label: sound for label, sound in cut.items() if sound}


class Corpus:
    """`voices` and `digits` give each speaker's takes in order, and a take gives each label's sound."""

    def __init__(self, folder=BESIDE_THE_PROJECT):
        self.folder = Path(folder)

    def clips(self, kind, labels, least_takes=1):
        """The nearly complete takes of each speaker who has so many, before they are played."""
        speakers = {}
        for speaker in sorted(path for path in (self.folder / kind).glob("*") if path.is_dir()):
            folders = sorted((path for path in speaker.iterdir() if path.name.isdecimal()), key=lambda p: int(p.name))
            takes = [recorded(folder, labels) for folder in folders]
            takes = [take for take in takes if len(take) >= _LEAST_SHARE * len(labels)]
            if len(takes) >= least_takes:
                speakers[speaker.name] = takes
        if not speakers:
            raise KoefudeError(
                f"No speaker in {self.folder / kind} has {least_takes} full takes. "
                f"Name a folder that holds {kind}/SPEAKER/TAKE/LABEL.flac."
            )
        return speakers

    def sounds(self, kind, labels, least_takes=1):
        return {
            speaker: [heard(take, f"{speaker}/{number}") for number, take in enumerate(takes)]
            for speaker, takes in self.clips(kind, labels, least_takes).items()
        }

    @cached_property
    def voices(self):
        return self.sounds("voices", BASIC, least_takes=2)

    @cached_property
    def digits(self):
        return self.sounds("digits", DIGITS, least_takes=20)
