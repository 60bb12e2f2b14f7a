"""The `auto` method's syllables: the encoder's scores, fused with the small networks' and with DP."""

import copy
import weakref
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np

from koefude import dp
from koefude.arrays import Doubles, Floats, Ints
from koefude.audio.sound import Sound
from koefude.features.patch import anchored_frames, anchored_patch, clarity
from koefude.recognition.alike import Groups
from koefude.recognition.candidates import Candidate, Ranking
from koefude.recognition.network.classes import CLASSES, MEMBERSHIP, NOT_SPEECH, SHARPNESS, standing_for
from koefude.recognition.network.encoder import encoding_of, encodings_of, starter_encoder
from koefude.recognition.network.ensemble import Ensemble
from koefude.recognition.network.fitting import FittedLayer
from koefude.recognition.network.layers import unit
from koefude.recognition.recognizer import Ranker, Template
from koefude.recognition.similarity import MOST_RANKED, rank_by_cost
from koefude.syllables import BASIC

# All scores are log-odds. DP's is its weight times the log of a take's distance over the nearest take's.
_ENCODER_WEIGHT, _NETWORKS_WEIGHT, _DP_WEIGHT = 0.8, 0.45, 0.7
_SAME, _ALIKE = 28.0, 40.0  # DP distances at which a take overrules the networks wholly, and not at all
_UNENROLLED_PRIOR = -1.0
# More, for a syllable like きゃ that isn't enrolled, with no takes and with all 68: most people spell it.
_UNCOMMON_PRIORS = (-2.5, -3.1)
_MOST_WITH_EQUALS = 2 * MOST_RANKED  # labels, for a voice in which several share one sound
# The count of syllables that merge, and a factor for the scores, since fewer sounds are told apart more surely.
_MERGED, _SURENESS = (0, 20), (1.0, 1.4)
_SHIFT_WEIGHT = 1.4  # over 1, since the labels by which the shift is measured have already given way to it
_UNSHIFTED = 12  # syllables that are counted as having no shift, since a few sounds show little but their own chance
_USUAL_SHARE = 0.65  # of the scores of a class's takes, or of its own direction: no new sound fits so well


class FusedRanker(Ranker):
    """A ranker of syllables that adds the evidence of the voice's takes to the networks' scores.

    `templates` are the voice's syllables. With `starter`, the other syllables are heard by the networks alone. The
    syllables of a group in `alike` are one class, and always get one score.
    """

    def __init__(self, templates: Sequence[Template], networks: Ensemble, starter: bool, alike: Groups = ()) -> None:
        self._networks, self._standing_for = networks, standing_for(alike)
        self._takes = _Takes(templates, self._standing_for) if templates else None
        self._sureness = np.interp(sum(len(group) - 1 for group in alike), _MERGED, _SURENESS)
        self._ordinary = SHARPNESS * unit(MEMBERSHIP @ starter_encoder().parts)
        uncommon = np.interp(len({template.label for template in templates}), (0, len(BASIC)), _UNCOMMON_PRIORS)
        self._priors = _UNENROLLED_PRIOR + np.where(np.isin(CLASSES, BASIC), 0, uncommon)
        self._priors += np.log1p(-0.999 * networks.displaced) if starter else -np.inf
        self._priors[[CLASSES.index(template.label) for template in templates]] = 0
        self._priors[NOT_SPEECH] = -np.inf  # the gate has decided that
        self._usual = self._scores_of_takes(self._takes) if self._takes else self._scores_of_classes()
        self._shift = np.zeros(len(CLASSES))
        self._scored = weakref.WeakKeyDictionary[Sound, Floats]()

    def after(self, latest: Mapping[str, Sound]) -> Self:
        """Another day, room or microphone favours some classes in every sound, and that is taken off their scores."""
        classes = {int(self._standing_for[CLASSES.index(label)]): sound for label, sound in latest.items()}
        shifts = [
            self._scores(sound) - _USUAL_SHARE * self._usual[at] for at, sound in classes.items() if at in self._usual
        ]
        shifted = copy.copy(self)
        shifted._shift = sum(shifts, np.zeros(len(CLASSES))) / (len(shifts) + _UNSHIFTED)
        return shifted

    def recognize(self, sound: Sound) -> Ranking:
        scores: Doubles = self._priors + self._scores(sound) - _SHIFT_WEIGHT * self._shift
        numbers = self._takes.add_scores(sound, scores) if self._takes else {}
        scores = self._sureness * scores[self._standing_for]
        order = np.argsort(-scores, kind="stable")[:_MOST_WITH_EQUALS]
        best = order[np.isin(self._standing_for[order], [*dict.fromkeys(self._standing_for[order])][:MOST_RANKED])]
        best = best[np.isfinite(scores[best])]
        return rank_by_cost([Candidate(CLASSES[at], 1.0, -float(scores[at]), numbers.get(at)) for at in best])

    def _scores(self, sound: Sound) -> Floats:
        """By the encoder and the small networks."""
        if sound not in self._scored:
            encoding = encoding_of(sound)
            by_encoder = self._takes.layer.scores(encoding) if self._takes else self._ordinary @ encoding.direction
            self._scored[sound] = _fused(by_encoder, self._networks.patch_scores(anchored_patch(sound)))
        return self._scored[sound]

    def _scores_of_takes(self, takes: "_Takes") -> dict[int, Floats]:
        """Their mean for each class that has any."""
        directions = self._networks.directions(np.array([anchored_patch(sound) for sound in takes.sounds]))
        scores = _fused(takes.layer.take_scores, self._networks.scores(directions))
        return {at: scores[takes.classes == at].mean(axis=0) for at in set(takes.classes.tolist())}

    def _scores_of_classes(self) -> dict[int, Floats]:
        """Of a sound that lay just in each class's direction."""
        by_networks = self._networks.scores(np.array([member["classes"] for member in self._networks.members]))
        return dict(enumerate(_fused(unit(self._ordinary) @ self._ordinary.T, by_networks)))


def _fused(by_encoder: Floats, by_networks: Floats) -> Floats:
    return _ENCODER_WEIGHT * by_encoder + _NETWORKS_WEIGHT * by_networks


class _Takes:
    """Every recording of the voice's syllables, ready for DP, and the encoder's layer that is fitted to them."""

    def __init__(self, templates: Sequence[Template], standing_for: Ints) -> None:
        self.sounds = sounds = [sound for template in templates for sound in template.sounds]
        counts = [len(template.sounds) for template in templates]
        self._labels: Ints = np.repeat([CLASSES.index(template.label) for template in templates], counts)
        self.classes = standing_for[self._labels]
        self._numbers: Ints = np.repeat([template.number for template in templates], counts)
        self._anchored = dp.Bank([anchored_frames(sound) for sound in sounds], threads=1)
        self.layer = FittedLayer(starter_encoder(), encodings_of(sounds), self.classes)

    def add_scores(self, sound: Sound, scores: Doubles) -> dict[int, int]:
        """Add what DP says to each class's score, and return the number of each label's nearest template."""
        distances = self._anchored.distances(anchored_frames(sound), window=8) + 1e-3
        # The small networks may not have been adapted to the latest correction yet, and it must hold at once.
        nearest = self.classes[distances.argmin()]
        scores[nearest] += np.interp(distances.min(), [_SAME, _ALIKE], [1, 0]) * (scores.max() + 1 - scores[nearest])
        order = np.argsort(distances, kind="stable")
        classes, firsts = np.unique(self.classes[order], return_index=True)
        trust = clarity(anchored_patch(sound))  # in a noisy room DP mostly compares the noise
        scores[classes] -= trust * _DP_WEIGHT * np.log(distances[order[firsts]] / distances.min())
        labels, firsts = np.unique(self._labels[order], return_index=True)
        return dict(zip(labels.tolist(), self._numbers[order[firsts]].tolist(), strict=True))
