"""Sessions for tests: a small real voice, and a microphone that the test speaks into."""

import numpy as np

from koefude.audio.segmenter import cut_take
from koefude.audio.sound import RATE
from koefude.dictation.events import Heard
from koefude.recognition.candidates import Candidate, Ranking
from koefude.voice import Take, Voice
from support.speech import in_room, syllable


def sound_of(label, seed=0):
    return cut_take([in_room([syllable(label, seed)], seed=seed)], RATE)


def small_voice(path, labels="はしてがみか"):
    voice = Voice.open(path, create=True)
    voice.enroll([Take(label, sound_of(label, seed)) for label in labels for seed in range(2)])
    return voice


def heard_as(ranking):
    """From `か/が:0.5|た:2`: candidates with their costs, then those that were pruned."""

    def candidates(text):
        pairs = [item.partition(":") for item in text.split("/") if item]
        return tuple(Candidate(label, 1 + float(cost or 0) / 10, float(cost or 0)) for label, _, cost in pairs)

    kept, _, pruned = ranking.partition("|")
    return Heard(sound_of(candidates(kept)[0].label, seed=5), Ranking(candidates(kept), candidates(pruned)))


class Mouth:
    """A source of sound."""

    rate = RATE

    def __init__(self):
        self.feed = None

    def start(self, feed, on_overflow):
        self.feed = feed

    def stop(self):
        self.feed = None

    def say(self, labels, seed=2):
        self.feed(in_room([syllable(label, seed) for label in labels]))

    def pause(self, seconds):
        self.feed(in_room([np.zeros(round(seconds * RATE))], gap=0))
