"""The encoder: the first two layers of Whisper's, tuned to tell syllables, talk and noises apart. It runs on numpy."""

import functools
import io
import weakref
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import koefude_resources
from koefude.arrays import Floats
from koefude.audio.sound import Sound
from koefude.features.excerpt import LONGEST_LEAD, MELS, ONSET, OPENING, Excerpt, excerpt_of
from koefude.features.remembering import remembered
from koefude.messages import Message
from koefude.recognition.network.classes import MEMBERSHIP
from koefude.recognition.network.ensemble import read_weights
from koefude.recognition.network.layers import Weights, softmax, unit
from koefude.recognition.network.products import DenseLayer

VERSION = 1
ENCODER_PATH = koefude_resources.FOLDER / "starter" / "encoder.npz"
SYLLABLE, TALK, NOISE = range(3)  # the kinds of sound
WIDTH, HEADS, LAYERS, POOLS = 512, 8, 2, 4
REACH = 16  # frames each way that a frame attends to
_LONGEST_WHOLE = 1.2  # seconds. Of a longer sound only the opening is encoded, unless it may be a word
_BATCH = 12
# In frames from the vowel's onset: the middles and the widths of the consonant, the glide, the vowel and the rest.
_MIDDLES, _WIDTHS = np.array([[-3.5, 0.5, 5, 10], [3.5, 2.5, 4, 12]], np.float32)[:, :, None]
POOL_PLACES = -(((np.arange(OPENING, dtype=np.float32) - ONSET - _MIDDLES) / _WIDTHS) ** 2)  # logs of weights


@dataclass(frozen=True, eq=False)
class Encoding:
    """All that the encoder makes of one sound."""

    pooled: Floats  # the consonant, the glide, the vowel and the rest, end to end
    early: Floats  # the same from the first layer, which keeps more of how this person says them
    direction: Floats  # among the syllables
    kinds: Floats  # the log-probabilities of a syllable, of talk and of a noise
    trace: Floats  # frames x dimensions: a direction for each 20 ms of the utterance that was encoded

    @property
    def syllable_odds(self) -> float:
        """The log of the odds that it is one syllable."""
        return float(self.kinds[SYLLABLE] - np.logaddexp(self.kinds[TALK], self.kinds[NOISE]))

    @property
    def speech_odds(self) -> float:
        return float(np.logaddexp(self.kinds[SYLLABLE], self.kinds[TALK]) - self.kinds[NOISE])


class Encoder:
    """The encoder, from its weights. Each matrix is inputs x outputs, and has a bias under its name."""

    def __init__(self, weights: Weights) -> None:
        self.parts = weights["parts"]  # of the syllables' directions
        self._attend, self._places = weights["attend"], weights["attend.bias"]
        names = [name.removesuffix(".bias") for name in weights if name.endswith(".bias") and name != "attend.bias"]
        self._layers = {name: DenseLayer(weights[name], weights[f"{name}.bias"]) for name in names}

    def encode(self, excerpt: Excerpt) -> Encoding:
        return self.encode_all([excerpt])[0]

    def encode_all(self, excerpts: list[Excerpt]) -> list[Encoding]:
        """They must have one length and one lead."""
        lead = excerpts[0].lead
        first, frames = self._frames(np.stack([excerpt.levels for excerpt in excerpts]), lead)
        early = (softmax(POOL_PLACES) @ first[:, lead : lead + OPENING]).reshape(len(frames), -1)
        opening = frames[:, lead : lead + OPENING]
        attention = softmax((opening @ self._attend + self._places).transpose(0, 2, 1))
        pooled = (attention @ opening).reshape(len(frames), -1)
        directions, traces = unit(self._layers["embed"](pooled)), unit(self._layers["trace"](frames))
        kinds = np.log(softmax(self._layers["kinds"](pooled)) + np.float32(1e-12))
        return [
            Encoding(pooled[at], early[at], directions[at], kinds[at], traces[at, excerpt.utterance])
            for at, excerpt in enumerate(excerpts)
        ]

    def _frames(self, levels: Floats, lead: int) -> list[Floats]:
        """What each layer gives, normalised."""
        frames = _gelu(self._layers["front2"](_threes(_gelu(self._layers["front1"](_threes(levels, 1))), 2)))
        places = np.arange(frames.shape[1], dtype=np.float32)
        angles = (places[:, None] + LONGEST_LEAD - lead) * np.geomspace(1, 1e-4, WIDTH // 2, dtype=np.float32)
        frames += np.hstack([np.sin(angles), np.cos(angles)])
        mask = np.where(np.abs(places[:, None] - places) <= REACH, np.float32(0), np.float32(-1e4))
        given = [_normalised(frames)]
        for layer in range(LAYERS):
            asked = self._layers[f"ask{layer}"](given[-1]).reshape(*frames.shape[:2], 3, HEADS, -1)
            queries, keys, values = asked.transpose(2, 0, 3, 1, 4)
            attention = softmax(queries @ keys.transpose(0, 1, 3, 2) * (WIDTH // HEADS) ** -0.5 + mask)
            frames += self._layers[f"tell{layer}"]((attention @ values).transpose(0, 2, 1, 3).reshape(frames.shape))
            frames += self._layers[f"narrow{layer}"](_gelu(self._layers[f"widen{layer}"](_normalised(frames))))
            given.append(_normalised(frames))
        return given[1:]

    @classmethod
    def from_bytes(cls, content: bytes) -> "Encoder":
        """Raises ValueError unless these are weights of this version, whole and finite."""
        try:
            with np.load(io.BytesIO(content), allow_pickle=False) as stored:
                weights = {name: stored[name].astype(np.float32, casting="same_kind") for name in stored.files}
            version, encoder = weights.pop("version"), cls(weights)
            trial = encoder.encode(Excerpt(np.ones((2 * OPENING, MELS), np.float32), 0, slice(0, 1)))
            is_finite = np.isfinite(
                [*trial.kinds, *trial.trace[0], *(MEMBERSHIP @ encoder.parts @ trial.direction)]
            ).all()
        except Exception as error:  # zip and numpy raise a dozen kinds on bytes that aren't theirs
            raise ValueError(Message("not a file of weights")) from error
        if not (np.array_equal(version, VERSION) and is_finite):
            raise ValueError(Message("damaged, or of another version"))
        return encoder


@functools.cache
def starter_encoder() -> Encoder:
    """The one that ships with Koefude."""
    return read_weights(ENCODER_PATH, Encoder.from_bytes, Message("Reinstall Koefude."))


_encodings: weakref.WeakKeyDictionary[Sound, Encoding] = weakref.WeakKeyDictionary()


def encodings_of(sounds: Sequence[Sound]) -> list[Encoding]:
    """Each sound is encoded once, for as long as it lives."""
    shapes: dict[tuple[int, int], list[tuple[Sound, Excerpt]]] = {}
    for sound in dict.fromkeys(sound for sound in sounds if sound not in _encodings):
        excerpt = excerpt_of(sound, whole=sound.seconds <= _LONGEST_WHOLE)
        shapes.setdefault((len(excerpt.levels), excerpt.lead), []).append((sound, excerpt))
    for batch in (group[at : at + _BATCH] for group in shapes.values() for at in range(0, len(group), _BATCH)):
        found = starter_encoder().encode_all([excerpt for _, excerpt in batch])
        _encodings.update(zip((sound for sound, _ in batch), found, strict=True))
    return [_encodings[sound] for sound in sounds]


def encoding_of(sound: Sound) -> Encoding:
    return encodings_of([sound])[0]


@remembered
def trace_of(sound: Sound) -> Floats:
    """Of all of it, however long it is."""
    if sound.seconds <= _LONGEST_WHOLE:
        return encoding_of(sound).trace
    return starter_encoder().encode(excerpt_of(sound, whole=True)).trace


def stored_form(weights: Weights) -> bytes:
    content = io.BytesIO()
    arrays = weights | {"version": np.array(VERSION, np.float32)}
    np.savez(content, allow_pickle=False, **{name: array.astype("<f2") for name, array in arrays.items()})
    return content.getvalue()


def _threes(frames: Floats, stride: int) -> Floats:
    """Each frame between its neighbours, so that a linear layer is a convolution."""
    padded = np.pad(frames, ((0, 0), (1, 1), (0, 0)))
    return np.concatenate([padded[:, at : at + frames.shape[1] : stride] for at in range(3)], axis=2)


def _gelu(sums: Floats) -> Floats:
    """In place."""
    gate = np.tanh(sums * (0.7978846 + 0.0356774 * sums * sums))
    gate += 1
    sums *= gate
    sums *= 0.5
    return sums


def _normalised(frames: Floats) -> Floats:
    centred = frames - frames.mean(axis=-1, keepdims=True)
    return np.asarray(centred / np.sqrt(np.square(centred).mean(axis=-1, keepdims=True) + 1e-5), np.float32)
