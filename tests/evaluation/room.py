"""The simulated room, in which clips become the recordings that the command is given."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from support.corpus import NOISE_DB, USUAL_PEAK, median_peak, pink_noise

RATE = 44_100  # Hz: a microphone's and not the engine's, so that resampling is tested too

_MARGIN = RATE // 2  # samples of quiet at each end of a recording
_PAUSE = 0.45  # seconds between clips, give or take a fifth
_FADE_IN, _FADE_OUT = 0.005, 0.02  # seconds


@dataclass(frozen=True)
class Room:
    """A recording's name seeds its pauses and its noise, so renaming one moves the figures."""

    folder: Path
    noise_db: float = NOISE_DB
    pace: int | None = None  # clips a minute

    def record(self, name, clips, pause=_PAUSE):
        """Returns the WAV file, and when each clip starts and ends in it, in seconds."""
        random = np.random.default_rng(sum(name.encode()))
        stream, spans, elapsed = [], [], _MARGIN
        for whole in clips:
            clip, quiet = self._paced(whole, int(pause * RATE * random.uniform(0.8, 1.2)))
            stream.append(np.pad(clip, (0, quiet)))
            spans.append((elapsed / RATE, (elapsed + len(clip)) / RATE))
            elapsed += len(stream[-1])
        speech = np.pad(np.concatenate(stream or [[]]), _MARGIN)
        noise = pink_noise(lambda size: np.fft.rfft(random.standard_normal(size)), len(speech), RATE, self.noise_db)
        path = self.folder / f"{name}.wav"
        path.parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(path, (speech + noise).clip(-1, 1), RATE, "PCM_16")
        return path, spans

    def record_takes(self, name, takes):
        """Returns a folder such as `enroll` and `teach` read."""
        for number, take in enumerate(takes, start=1):
            for label, clip in take.items():
                self.record(f"{name}/{number}/{label}", [clip], pause=0)
        return self.folder / name

    def _paced(self, clip, quiet):
        """At a set pace, a clip may fill six tenths of its beat and the rest is quiet."""
        if not self.pace:
            return clip, quiet
        beat = 60 * RATE // self.pace
        clip = _cut_short(clip, 6 * beat // 10)
        return clip, beat - len(clip)


def at_room_level(take):
    """A take of the corpus as bare clips, at the room's rate and loudness."""
    clips = {label: soxr.resample(samples, rate, RATE) for label, (samples, rate) in take.items()}
    peak = median_peak(clips.values())
    return {label: clip * USUAL_PEAK / peak for label, clip in clips.items()}


def run_together(clips):
    """Each loses its ends that are 30 dB down. The first difference keeps rumble from counting as speech."""
    pieces = []
    for clip in clips:
        first, *_, last = np.flatnonzero(_within(np.diff(clip, prepend=0), decibels=30, window=RATE // 100))
        pieces.append(clip[first:last])
    return np.concatenate(pieces)


def _cut_short(clip, samples):
    """Begins 100 ms before the vowel, which is found below the hiss of any consonant."""
    vowel = _within(np.convolve(clip, np.hanning(25), "same"), decibels=10, window=RATE // 50).argmax()
    kept = clip[max(vowel - RATE // 10, 0) :][:samples]
    seconds = np.arange(len(kept)) / RATE
    return kept * (seconds / _FADE_IN).clip(max=1) * (seconds[::-1] / _FADE_OUT).clip(max=1)


def _within(signal, decibels, window):
    """For each sample, whether the energy around it is within so many decibels of the greatest."""
    energy = np.convolve(signal**2, np.ones(window), "same")
    return energy > energy.max() / 10 ** (decibels / 10)
