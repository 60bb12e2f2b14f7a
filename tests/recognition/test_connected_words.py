import itertools

import numpy as np
import pytest

from koefude.audio.sound import LONGEST_SOUND, RATE
from koefude.recognition.building import build_recognizer
from koefude.recognition.connected import ConnectedReader
from koefude.recognition.methods import METHODS, Search
from support import noises
from support.sounds import templates
from support.speech import in_room, syllable


def read(audio, method="dp", search=Search.ONE_PASS, labels="1234"):
    reader = ConnectedReader(build_recognizer(templates(labels), method), search)
    words = list(reader.read_stream(np.array_split(audio, 7), RATE))
    assert all(one.end_seconds <= other.start_seconds for (one, _), (other, _) in itertools.pairwise(words))
    return "".join(ranking.candidates[0].label for _, ranking in words), [sound for sound, _ in words]


def string(labels):
    return np.concatenate([syllable(label, 2) for label in labels])


@pytest.mark.parametrize("method", METHODS)
def test_every_method_reads_a_string(method):
    assert read(in_room([string("3114")]), method)[0] == "3114"


@pytest.mark.parametrize("search", Search)
@pytest.mark.parametrize("gap", [0.15, 0.8])
def test_pauses_change_nothing(search, gap):
    text, sounds = read(in_room([string("21"), string("43")], gap), search=search)
    assert text == "2143"
    assert sounds[2].start_seconds == pytest.approx(2 * gap + len(string("21")) / RATE, abs=0.1)


def test_speech_that_outlasts_a_stretch_loses_and_doubles_no_word():
    said = "".join(np.random.default_rng(0).choice([*"1234"], 36))
    assert len(string(said)) > 2 * LONGEST_SOUND * RATE
    assert read(in_room([string(said)]))[0] == said


def test_syllables_and_words_mix():
    assert read(in_room([string("さ1も")]), "icd", labels="さもき12")[0] == "さ1も"


@pytest.mark.parametrize(("method", "labels"), [("dp", "1234"), ("rules", "1234"), ("icd", "あかしたはん")])
def test_the_noises_of_a_room_are_no_words(method, labels):
    assert len(read(noises.noisy_room(120, seed=4), method, labels=labels)[0]) <= 1


def test_a_whispered_string_is_no_noise():
    assert len(read(in_room([noises.whispered(string("3114"))]))[0]) >= 3


def test_an_empty_room_has_no_words():
    assert read(in_room([], gap=2)) == ("", [])
