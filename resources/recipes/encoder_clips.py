"""The clips that the encoder learns from: real and synthetic syllables and words, their copies, and noises."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyopenjtalk
import pyworld
import soundfile
import soxr

from koefude.arrays import Doubles, Floats
from koefude.audio.segmenter import cut_stream
from koefude.audio.sound import HOP, RATE
from koefude.features.excerpt import mel_powers, vowel_onset
from koefude.language.kana import to_katakana
from koefude.recognition.network.classes import CLASSES
from koefude.recognition.network.encoder import NOISE, SYLLABLE, TALK
from koefude.syllables import BASIC, SYLLABLES
from non_speech import noise_of_a_machine, noise_of_a_room
from training_set import voices_to_train_on

LATE_SOURCES = ("machines", "devoiced")  # that only the last two rounds need
UNKNOWN = -1

_COPIES_OF_A_VOICE = 1300  # about so many, however few its takes
_LONGEST = {SYLLABLE: 0.75, TALK: 1.0, NOISE: 0.9}  # seconds after the onset
_PERIOD = 5.0  # ms from one of WORLD's frames to the next
_VOICELESS = ("k", "s", "sh", "t", "ch", "ts", "h", "f", "p", "ky", "hy", "py")


@dataclass(frozen=True)
class Clip:
    """One sound with no room around it."""

    samples: Floats
    kind: int
    syllable: int  # the class of the one that it begins with, or UNKNOWN
    origin: int  # talk with one origin has one timing
    is_copy: bool = False


def sources_in(corpus: Path) -> list[str]:
    """Each is a path within the corpus, or a name for what is made from nothing."""
    training = corpus / "training"
    found = [*training.glob("words/*/"), *training.glob("synthesis/*/*.htsvoice"), *training.glob("noises/*/")]
    named = sorted(path.relative_to(corpus).as_posix() for path in found)
    return [*(f"voices/{voice}" for voice in voices_to_train_on(corpus / "voices")), *named, "mei", "made-up"]


def clips_of(source: str, corpus: Path, scratch: Path) -> list[Clip]:
    """The result is kept in `scratch` for the next run."""
    path = scratch / f"clips-{source.replace('/', '-')}.npz"
    if not path.exists():
        clips = list(_make(source, corpus))
        facts = [(len(clip.samples), clip.kind, clip.syllable, clip.origin, clip.is_copy) for clip in clips]
        samples = np.concatenate([clip.samples / np.abs(clip.samples).max() for clip in clips]).astype(np.float16)
        np.savez(path.with_suffix(".part.npz"), samples=samples, facts=facts)
        path.with_suffix(".part.npz").rename(path)
    with np.load(path) as stored:
        facts = stored["facts"].tolist()
        parts = np.split(stored["samples"], np.cumsum([length for length, *_ in facts])[:-1])
    return [Clip(part, fact[1], fact[2], fact[3], bool(fact[4])) for part, fact in zip(parts, facts, strict=True)]


def read(path: Path) -> Doubles:
    samples, rate = soundfile.read(path)
    return np.asarray(soxr.resample(samples - samples.mean(), rate, RATE))


def _make(source: str, corpus: Path) -> Iterator[Clip]:
    random, path = np.random.default_rng(zlib.crc32(source.encode())), corpus / source
    if source == "made-up":
        for origin in range(500):
            yield Clip(_trimmed(noise_of_a_room(random), NOISE), NOISE, UNKNOWN, origin)
    elif source == "machines":
        for origin in range(700):  # as copies, whose pace is hardly varied, so that a hum keeps the mains' pitch
            yield Clip(_trimmed(noise_of_a_machine(random), NOISE), NOISE, UNKNOWN, origin, True)
    elif source == "devoiced":
        files = [
            file
            for voice in voices_to_train_on(corpus / "voices")
            for file in (corpus / "voices" / voice).glob("*/[すし].flac")
        ]
        yield from (clip for origin, file in enumerate(sorted(files)) for clip in _devoiced(file, origin))
    elif "noises/" in source:
        for origin, file in enumerate(sorted(path.glob("*.flac"))):
            yield from (Clip(part, NOISE, UNKNOWN, origin) for part in _sounds_in(read(file), random))
    elif "words/" in source:
        for origin, file in enumerate(sorted(path.glob("*.flac"))):
            yield from _word(file.stem.partition("_")[0], read(file), origin, 2, random)
    elif source.startswith("voices/"):
        files = sorted(path.glob("*/*.flac"))
        for origin, file in enumerate(files):
            yield from _syllable(file.stem, read(file), origin, round(_COPIES_OF_A_VOICE / len(files)), random)
    else:
        yield from _synthetic(pyopenjtalk.DEFAULT_HTS_VOICE if source == "mei" else bytes(path), random)


def _synthetic(voice: bytes, random: np.random.Generator) -> Iterator[Clip]:
    engine = pyopenjtalk.HTSEngine(voice)

    def say(kana: str, speed: float) -> Doubles:
        engine.set_speed(speed)
        engine.add_half_tone(random.uniform(-4, 3))
        wave = engine.synthesize(pyopenjtalk.extract_fullcontext(to_katakana(kana)))
        return np.asarray(soxr.resample(wave, engine.get_sampling_frequency(), RATE))

    for origin, kana in enumerate(SYLLABLES):
        for ending in ("ー", "", "ー")[: 3 if kana in BASIC else 1]:
            speed = random.uniform(0.5, 1) / (5 if kana == "ん" else 1)
            yield from _syllable(kana, say(kana + ending, speed), origin, 1, random)
    for origin in range(len(SYLLABLES), len(SYLLABLES) + 60):
        word = "".join(random.choice(list(BASIC), random.integers(3, 6)))
        yield from _word(word, say(word, random.uniform(0.7, 1.1)), origin, 1, random)


def _sounds_in(noise: Doubles, random: np.random.Generator) -> Iterator[Floats]:
    """As the segmenter cuts them in a quiet room. A long one gives a piece from its middle too."""
    samples = np.pad(noise * 0.125 / np.abs(noise).max(), RATE // 2)
    for sound in cut_stream([(samples + random.normal(0, 2e-4, len(samples))).astype(np.float32)], RATE):
        yield _trimmed(sound.samples[: sound.end + 2 * HOP].astype(np.float64), NOISE)
        if sound.seconds > 1.5:
            at = random.integers(RATE // 2, len(sound.utterance) - RATE + 1)
            yield sound.utterance[at : at + RATE]


def _syllable(kana: str, samples: Doubles, origin: int, copies: int, random: np.random.Generator) -> Iterator[Clip]:
    trimmed = _trimmed(samples, SYLLABLE)
    yield Clip(trimmed, SYLLABLE, CLASSES.index(kana), origin)
    speech = _Analysis(trimmed)
    for _ in range(copies):
        yield Clip(speech.remade(random, speech.slowed(random)), SYLLABLE, CLASSES.index(kana), origin, True)


def _devoiced(file: Path, origin: int) -> Iterator[Clip]:
    """す or し with no vowel, as they are often said. Nothing, if its hiss is too short to stand alone."""
    samples = _trimmed(read(file), SYLLABLE)
    hiss = samples[: (vowel_onset(mel_powers(samples)) - 2) * HOP]
    if len(hiss) >= 0.1 * RATE:
        yield Clip(
            hiss * np.minimum(np.arange(len(hiss))[::-1] / (3 * HOP), 1), SYLLABLE, CLASSES.index(file.stem), origin
        )


def _word(reading: str, samples: Doubles, origin: int, copies: int, random: np.random.Generator) -> Iterator[Clip]:
    """It also gives its first syllable by itself, with the vowel held, where that can be found by its onset."""
    first = next((reading[:length] for length in (2, 1) if reading[:length] in SYLLABLES), "")
    rest, trimmed = reading[len(first) :], _trimmed(samples, TALK)
    speech, syllable = _Analysis(trimmed), SYLLABLES.get(first)
    following = SYLLABLES.get(rest[:1])
    is_close = syllable is not None and syllable.vowel in ("i", "u")
    may_be_devoiced = is_close and syllable is not None and syllable.consonant in _VOICELESS
    may_be_devoiced &= following is None or following.consonant in _VOICELESS
    # A close vowel is weak beside an open one, whose onset may be taken for the word's.
    is_clear = (
        syllable is not None and not may_be_devoiced and speech.lead_seconds < (0.19 if syllable.consonant else 0.07)
    )
    number = CLASSES.index(first) if is_clear else UNKNOWN
    is_drawn_out = all(kana in "あいうえおんー" for kana in rest) and len(rest) < 2  # as a slow syllable may be
    kind = UNKNOWN if is_drawn_out else TALK
    yield Clip(trimmed, kind, number, origin)
    for _ in range(copies):
        yield Clip(speech.remade(random, np.arange(len(speech.pitch), dtype=float)), kind, number, origin, True)
    if is_clear and syllable is not None and syllable.consonant not in ("y", "w") and len(first) == 1:
        for _ in range(copies):
            yield Clip(speech.remade(random, speech.held(random)), SYLLABLE, number, origin, True)


def _trimmed(samples: Doubles, kind: int) -> Floats:
    powers = mel_powers(samples.astype(np.float32))
    loudness, onset = powers.sum(axis=1), vowel_onset(powers)
    heard = np.flatnonzero((loudness > 1e-5 * loudness.max()) | (powers[:, 50:].sum(axis=1) > 1e-6 * loudness.max()))
    first, last = max(heard[0] - 1, onset - 45, 0), min(heard[-1] + 2, onset + round(100 * _LONGEST[kind]))
    clip = samples[first * HOP : last * HOP]
    return np.asarray(clip * np.minimum(np.arange(len(clip))[::-1] / HOP, 1), np.float32)


class _Analysis:
    """A clip taken apart by the WORLD vocoder, to be put together again as another person might have said it."""

    def __init__(self, clip: Floats) -> None:
        samples, powers = clip.astype(np.float64), mel_powers(clip)
        pitch, times = pyworld.dio(samples, RATE, f0_ceil=1100)
        self.pitch = pyworld.stonemask(samples, pitch, times, RATE)
        self._envelope = np.log(pyworld.cheaptrick(samples, self.pitch, times, RATE))
        self._breath = pyworld.d4c(samples, self.pitch, times, RATE)
        onset, loudness = vowel_onset(powers), powers.sum(axis=1)
        self._onset = onset * 10 / _PERIOD
        self.lead_seconds = (onset - int(np.argmax(loudness > 1e-3 * loudness.max()))) / 100

    def slowed(self, random: np.random.Generator) -> Doubles:
        """The places among its frames that a copy takes, the consonant and the glide at a pace of their own."""
        slowness = np.exp(random.uniform(0.3, 1.0) if random.random() < 0.25 else random.uniform(-0.35, 0.25))
        glide_ends = min(self._onset + 20, len(self.pitch) - 1)
        places = np.concatenate([np.arange(0, glide_ends, 1 / slowness), np.arange(glide_ends, len(self.pitch))])
        return places[max(round(self._onset * slowness) - 90, 0) : round(self._onset * slowness) + 130]

    def held(self, random: np.random.Generator) -> Doubles:
        """Up to the middle of its first vowel, which then lasts."""
        middle, length = self._onset + random.uniform(8, 11), random.integers(15, 90)
        drift = 1.5 * np.sin(np.arange(length) / random.uniform(4, 12))
        return np.asarray(np.minimum(np.concatenate([np.arange(middle), middle + drift]), len(self.pitch) - 1))

    def remade(self, random: np.random.Generator, places: Doubles) -> Floats:
        """At another pitch, from another throat, and now and then shaky, breathy, whispered or nasal."""
        at, seconds = np.round(places).astype(int).clip(0, len(self.pitch) - 1), np.arange(len(places)) * _PERIOD / 1000
        pitch, envelope = self.pitch[at], self._envelope[at]
        hertz = np.linspace(0, RATE / 2, envelope.shape[1])
        own = np.median(pitch[pitch > 0]) if pitch.any() else 200.0
        ratio = np.exp(random.uniform(np.log(80), np.log(650 if random.random() < 0.15 else 330))) / own
        since_voice = np.clip(seconds - seconds[np.argmax(pitch > 0)], 0, 0.45)
        pitch = pitch * ratio * np.exp(random.uniform(-1.3, 0.4) * (since_voice - 0.1))
        formants = ratio**0.14 * np.exp(random.normal(0, 0.05))
        bins = np.minimum(np.round(np.arange(len(hertz)) / formants).astype(int), len(hertz) - 1)
        envelope = envelope.take(bins, axis=1)
        breath = self._breath[at].take(bins, axis=1) ** np.exp(random.normal(-0.1, 0.5))
        if random.random() < 0.2:  # shaky
            tremor = np.sin(2 * np.pi * random.uniform(3, 9) * seconds + random.uniform(0, 7))
            pitch = pitch * np.exp(random.uniform(0.01, 0.1) * tremor + random.normal(0, 0.03, len(pitch)))
            envelope = envelope + (random.uniform(0, 1) * tremor + random.normal(0, 0.3, len(pitch)))[:, None]
        if random.random() < 0.15:  # breathy, with the strong first harmonic of slack folds
            breath = breath ** random.uniform(0.15, 0.5)
            envelope = envelope + random.uniform(0, 3) / (1 + (hertz / 350) ** 2)
        if random.random() < 0.12:  # nasal
            pole, zero = (
                (hertz - random.uniform(*span)) / width for *span, width in ((220, 320, 120), (600, 1300, 250))
            )
            envelope = envelope + random.uniform(0.8, 2.5) * (np.exp(-(pole**2)) - np.exp(-(zero**2)))
        fade = np.minimum((seconds[-1] - seconds + 0.005) / random.uniform(0.02, 0.12), 1) ** 2
        parts = (pitch * (random.random() > 0.05), np.exp(envelope) * fade[:, None], breath)
        return np.asarray(pyworld.synthesize(*map(np.ascontiguousarray, parts), RATE, _PERIOD), np.float32)
