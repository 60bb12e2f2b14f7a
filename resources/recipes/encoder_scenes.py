"""Plays a clip into a room, through a microphone, and gives the encoder's view of it."""

from pathlib import Path

import numpy as np

from encoder_clips import Clip, read
from koefude.arrays import Doubles, Floats
from koefude.audio.sound import HOP, RATE
from koefude.features.excerpt import MELS, ONSET, STRIDE, levels_between, mel_powers, vowel_onset
from koefude.recognition.network.encoder import SYLLABLE

_SIZE = 2**15  # samples of a scene
_MARGIN = 26 * HOP  # of room before the clip
_HERTZ = np.fft.rfftfreq(_SIZE, 1 / RATE)
_OCTAVES = np.log2(np.maximum(_HERTZ, 50) / 1000)
# Seconds of vowel in a syllable that is cut short.
_SHORT, _HURRIED = (0.11, 0.42), (0.05, 0.42)
_KEPT = 300  # of each kind of filter and noise


class Scenes:
    """A stock of rooms, microphones and noises. `backgrounds` are recordings that may be heard behind a clip.

    With `hurried`, many syllables are cut very short.
    """

    def __init__(self, rooms: Path, backgrounds: list[Floats], random: np.random.Generator, hurried: bool) -> None:
        recorded = [read(path) for path in sorted(rooms.glob("*.flac"))]
        self._echoes = [_echo(recorded, random) for _ in range(_KEPT)]
        self._colours = [_colour(random) for _ in range(4 * _KEPT)]
        self._noises = [_steady_noise(random) for _ in range(_KEPT)]
        self._backgrounds, self._hurried = backgrounds, hurried

    def view(self, clip: Clip, random: np.random.Generator, lead: int, frames: int, pace: float = 1.0) -> Floats:
        """`frames` of the encoder's, `lead` of them before the opening."""
        powers, start, end, _ = self.play(clip, random, pace)
        onset = start + vowel_onset(powers[start:end]) + round(random.normal(0, 1.5))
        return self.levels(powers, start, end, onset - (ONSET + lead) * STRIDE, frames, random)

    def play(self, clip: Clip, random: np.random.Generator, pace: float) -> tuple[Floats, int, int, int]:
        """Its powers, the frames at which the segmenter would begin and end it, and that of its first sample."""
        samples = clip.samples.astype(np.float32)
        if pace != 1:
            samples = np.interp(np.arange(0, len(samples) - 1, pace), np.arange(len(samples)), samples).astype("f")
        if clip.kind == SYLLABLE:
            samples = _cut_short(samples, random, self._hurried)
        dry = np.zeros(_SIZE, np.float32)
        samples = samples[: _SIZE - _MARGIN - RATE // 8]
        dry[_MARGIN : _MARGIN + len(samples)] = samples
        colour = self._colours[random.integers(len(self._colours))]
        spectrum = np.fft.rfft(dry) * colour
        if random.random() < 0.45:
            spectrum *= 1 + self._echoes[random.integers(_KEPT)] * np.float32(10 ** (-random.uniform(0, 16) / 20))
        speech = np.fft.irfft(spectrum)[: _MARGIN + len(samples) + RATE // 4]
        speech /= np.abs(speech).max() + 1e-12
        if random.random() < 0.03:
            speech = np.clip(speech * random.uniform(1.5, 5), -1, 1)
        loudness = np.square(speech[: len(speech) // HOP * HOP]).reshape(-1, HOP).mean(axis=1)
        depth = random.uniform(14, 32) if random.random() < 0.4 else random.uniform(32, 62)  # dB below the peak
        noise = self._noise(len(speech), random) * np.float32(np.sqrt(loudness.max()) * 10 ** (-depth / 20))
        powers = mel_powers(speech + noise)
        floor = loudness.max() * 10 ** (-min(depth + random.uniform(0, 12), 47) / 10)
        start = int(np.argmax(loudness > floor))
        end = int(np.flatnonzero(loudness > max(floor, 1e-3 * loudness.max()))[-1]) + 1
        room = int(random.integers(6, 22)) if random.random() < 0.25 else 25  # the sound before may have taken some
        dropped = max(start - room, 0)
        return powers[dropped:], start - dropped, end - dropped, _MARGIN // HOP - dropped

    def levels(
        self, powers: Floats, start: int, end: int, first: int, frames: int, random: np.random.Generator
    ) -> Floats:
        levels = levels_between(powers, start, end, first, first + frames * STRIDE)
        low = random.integers(MELS)
        if width := max(int(random.integers(-10, 10)), 0):
            levels[:, low : low + width] = levels[:, low : low + width].mean()
        return levels

    def _noise(self, length: int, random: np.random.Generator) -> Floats:
        noise = np.roll(self._noises[random.integers(_KEPT)], random.integers(_SIZE))[:length]
        if random.random() < 0.2:
            heard = np.resize(self._backgrounds[random.integers(len(self._backgrounds))].astype("f"), length)
            return np.asarray(0.3 * noise + 0.5 * heard / (heard.std() + 1e-9), np.float32)
        return noise


def _cut_short(samples: Floats, random: np.random.Generator, hurried: bool) -> Floats:
    """As it is said in a hurry, or as a weak voice wavers and fails."""
    if random.random() < 0.45:
        onset = vowel_onset(mel_powers(samples)) * HOP
        first = max(onset - int(random.uniform(0.07, 0.2) * RATE), 0) if random.random() < 0.5 else 0
        vowel = np.exp(random.uniform(*np.log(_HURRIED))) if hurried else random.uniform(*_SHORT)
        samples = samples[first : onset + int(vowel * RATE)]
        seconds = np.arange(len(samples), dtype=np.float32) / RATE
        samples = samples * np.minimum(seconds / 0.005, 1) * np.minimum(seconds[::-1] / random.uniform(0.015, 0.1), 1)
    if random.random() < 0.15:
        knots = np.exp(random.normal(0, 0.4, len(samples) // 1600 + 2))
        return np.asarray(samples * np.interp(np.arange(len(samples)) / 1600, np.arange(len(knots)), knots), np.float32)
    return samples.astype(np.float32)


def _curve(random: np.random.Generator, spread: float) -> Doubles:
    """In dB at each frequency."""
    return np.asarray(np.interp(_OCTAVES, np.linspace(-4, 3.3, 12), random.normal(0, spread, 12)))


def _colour(random: np.random.Generator) -> Floats:
    decibels = _curve(random, random.uniform(0, 4)) + random.normal(0, 2.2) * _OCTAVES
    is_narrow = random.random() < 0.12
    highest = random.uniform(3200, 5500) if is_narrow else random.uniform(7000, 10_000)
    lowest = random.uniform(60, 380) if is_narrow or random.random() < 0.2 else random.uniform(20, 90)
    passed = 1 / np.sqrt((1 + (_HERTZ / highest) ** 60) * (1 + (lowest / np.maximum(_HERTZ, 1)) ** 6))
    return np.asarray(10 ** (decibels / 20) * passed, np.float32)


def _echo(recorded: list[Doubles], random: np.random.Generator) -> Floats:
    """The spectrum of a room's response without the direct sound, of unit energy, in another size."""
    if random.random() < 0.7:
        room = recorded[random.integers(len(recorded))]
        response = np.interp(np.arange(0, len(room), random.uniform(0.75, 1.3)), np.arange(len(room)), room)
    else:
        response = random.standard_normal(RATE) * 10 ** (-3 * np.arange(RATE) / RATE / random.uniform(0.15, 0.8))
    response = response[: RATE // 2]
    response[: RATE * 35 // 10_000] = 0
    return np.asarray(np.fft.rfft(response / np.linalg.norm(response), _SIZE), np.complex64)


def _steady_noise(random: np.random.Generator) -> Floats:
    decibels = _curve(random, random.uniform(0, 4)) + random.uniform(-6, 0) * _OCTAVES
    if random.random() < 0.15:
        decibels -= 50 * (random.uniform(3500, 8000) < _HERTZ)
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(_SIZE)) * 10 ** (decibels / 20))
    return np.asarray(noise / noise.std(), np.float32)
