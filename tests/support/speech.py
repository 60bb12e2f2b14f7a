"""Speech for tests, made by varying and joining the demo's synthetic takes."""

import zlib
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
import soxr

import koefude_resources
from koefude.audio.sound import RATE
from koefude.syllables import BASIC, SYLLABLES

TAKE_FOLDERS = sorted((koefude_resources.FOLDER / "demo" / "takes").iterdir())
FULL_SIZE = str.maketrans("ぁぃぅぇぉゃゅょっをぢづ", "あいうえおやゆよつおじず")
MORA = 0.17  # seconds kept of each syllable inside a word
JOIN = 0.02  # seconds of overlap between them


def syllable(kana, seed=0, rate=RATE):
    """One take of a label, with no silence around it. Each seed gives another take of the same sound.

    A label that is not a basic syllable gives one unbroken word: its own kana if it has only those, and otherwise
    (`@commit`, `7`) a made-up word that is always the same for that label.
    """
    random = np.random.default_rng([seed, zlib.crc32(kana.encode())])
    clip = run_together([_bundled(part, seed % len(TAKE_FOLDERS)) for part in _spelling(kana)])
    clip = soxr.resample(clip, RATE * random.uniform(0.99, 1.01), rate)
    return (clip * random.uniform(0.7, 1.2)).astype(np.float32)


def in_room(clips, gap=0.45, noise_db=-62, rate=RATE, seed=0):
    """The clips in a row, with `gap` seconds before, between and after them, in white noise (dB of full scale)."""
    pause = np.zeros(round(gap * rate))
    speech = np.concatenate([pause, *(part for clip in clips for part in (clip, pause))])
    noise = np.random.default_rng(seed).normal(scale=10 ** (noise_db / 20), size=len(speech))
    return (speech + noise).astype(np.float32)


def write_takes(folder, labels, takes=3):
    """Writes `folder/1/か.wav` and so on, from seeds 0 to `takes - 1`, and returns the folder."""
    folder = Path(folder)
    for seed in range(takes):
        (folder / str(seed + 1)).mkdir(parents=True, exist_ok=True)
        for label in labels:
            soundfile.write(folder / str(seed + 1) / f"{label}.wav", in_room([syllable(label, seed)], seed=seed), RATE)
    return folder


def _spelling(label):
    kana = label.translate(FULL_SIZE)
    if all(letter in BASIC for letter in kana):
        return kana
    return np.random.default_rng(zlib.crc32(label.encode())).choice(BASIC, size=4, replace=False)


@cache
def _bundled(kana, take):
    samples, _ = soundfile.read(TAKE_FOLDERS[take] / f"{SYLLABLES[kana].romaji[0]}.flac", dtype="float32")
    return np.trim_zeros(samples)


def run_together(clips):
    fade = np.linspace(0, 1, round(JOIN * RATE), dtype=np.float32)
    word = clips[-1]
    for clip in reversed(clips[:-1]):
        head = clip[: round(MORA * RATE)]
        overlap = head[-len(fade) :] * fade[::-1] + word[: len(fade)] * fade
        word = np.concatenate([head[: -len(fade)], overlap, word[len(fade) :]])
    return word
