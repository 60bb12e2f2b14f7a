"""What the networks tell apart, and the parts that their classes share."""

from collections.abc import Callable, Sequence

import numpy as np

from koefude.arrays import Floats, Ints
from koefude.syllables import SYLLABLES, Syllable

CLASSES = (*SYLLABLES, "")  # the last is whatever isn't speech
NOT_SPEECH = len(CLASSES) - 1
SHARPNESS = 16.0  # from a cosine to a log-probability

# The consonants that share a trait, parted by bars. きゃ has the traits of か.
_TRAITS = {
    "voicing": "k s sh t ch ts h f p | g z j d b | n m | r y w",
    "manner": "k t p g d b | s sh h f ts ch z j | n m | r | y w",
    "place": "p b m w f | t d n r s z ts | k g | sh ch j y | h",
}


def _parts_of(syllable: Syllable) -> dict[str, float]:
    consonant = syllable.consonant
    parts = {
        f"consonant {consonant}": 1.0,
        f"family {'h' if consonant == 'f' else consonant.removesuffix('y')}": 1.0,
        f"vowel {syllable.vowel}": 1.0,
        f"syllable {syllable.kana}": 0.5,
    }
    if consonant.endswith("y") or consonant in ("sh", "ch", "j"):
        parts[f"glide {syllable.vowel}"] = 1.0
    return parts


def _trait_of(syllable: Syllable, trait: str) -> str:
    consonant = syllable.consonant.removesuffix("y") or syllable.consonant
    sharers = next((group for group in _TRAITS[trait].split("|") if consonant in group.split()), "none")
    return f"{trait} {sharers}"


def _joint_parts_of(syllable: Syllable) -> dict[str, float]:
    """What shows in both halves of a sound. The formants move from the consonant's place to the vowel's."""
    glide = {name: 0.7 for name in _parts_of(syllable) if name.startswith("glide")}
    return {f"syllable {syllable.kana}": 0.5, f"{_trait_of(syllable, 'place')} {syllable.vowel}": 0.5} | glide


def _consonant_parts_of(syllable: Syllable) -> dict[str, float]:
    own = [name for name in _parts_of(syllable) if name.startswith(("consonant", "family"))]
    return dict.fromkeys([*own, *(_trait_of(syllable, trait) for trait in _TRAITS)], 1.0) | _joint_parts_of(syllable)


def _vowel_parts_of(syllable: Syllable) -> dict[str, float]:
    return {f"vowel {syllable.vowel}": 1.4} | _joint_parts_of(syllable)


def _membership(parts_of: Callable[[Syllable], dict[str, float]]) -> Floats:
    """Classes x parts."""
    classes = [*map(parts_of, SYLLABLES.values()), {"not speech": 2.0}]
    names = sorted({name for parts in classes for name in parts})
    return np.array([[parts.get(name, 0.0) for name in names] for parts in classes], np.float32)


# A class's direction is the sum of its parts', so one take of か also teaches about き and さ.
MEMBERSHIP = _membership(_parts_of)
# The parts that are heard in a sound's first half, and those that are heard in its second.
HALVES = (_membership(_consonant_parts_of), _membership(_vowel_parts_of))


def standing_for(alike: Sequence[Sequence[str]]) -> Ints:
    """For each class, the one that is learned and scored in its place: the first of its group, or else itself."""
    firsts = {kana: group[0] for group in alike for kana in group}
    return np.array([CLASSES.index(firsts.get(kana, kana)) for kana in CLASSES])
