from functools import cache

import numpy as np
import pytest

from koefude.audio.segmenter import cut_stream, cut_take
from koefude.audio.sound import RATE
from koefude.recognition.building import build_recognizer
from koefude.recognition.methods import METHODS
from koefude.recognition.noise import NoiseGate
from koefude.recognition.recognizer import BASE, Template
from koefude.syllables import BASIC
from support import noises
from support.sounds import cut, first_choice, labels_heard, sound, templates
from support.speech import in_room, syllable

KANA = "あいうえおかしすたはふん"


@cache
def ten_minutes():
    return list(cut_stream([noises.noisy_room(600, seed=9)], RATE))


def typed_from_noises(recognizer):
    assert len(ten_minutes()) > 200
    return labels_heard(ten_minutes(), recognizer)


def test_the_starter_types_at_most_one_character_in_ten_minutes_of_noises():
    assert len("".join(typed_from_noises(build_recognizer([], "auto", starter=True)))) <= 1


@pytest.mark.parametrize("method", METHODS)
def test_a_voice_types_at_most_one_character_and_obeys_nothing(method):
    command = Template("@delete", BASE, (sound("けす", 0), sound("けす", 1)))
    recognizer = build_recognizer([*templates(KANA), command], method, starter=True)
    assert len("".join(typed_from_noises(recognizer))) <= 1


def test_a_faint_knock_and_knocks_that_grow_louder_are_noises():
    knocks = list(cut_stream([noises.noisy_room(300, seed=203, kinds=(noises.knock,))], RATE))
    assert len(knocks) > 100
    assert [knock.start_seconds for knock in knocks if not NoiseGate([]).is_noise(knock)] == []


@pytest.mark.parametrize("noise_db", [-62, -42])
def test_no_syllable_is_a_noise(noise_db):
    said = {kana: cut_take([in_room([syllable(kana, 2)], noise_db=noise_db)], RATE) for kana in BASIC}
    assert [kana for kana in BASIC if NoiseGate([]).is_noise(said[kana])] == []


def test_a_whispering_voice_is_heard():
    def whisper(kana, seed):
        return cut(noises.whispered(syllable(kana, seed), seed), seed)

    gate = NoiseGate([Template(kana, BASE, (whisper(kana, 0), whisper(kana, 1))) for kana in KANA])
    assert [kana for kana in KANA if gate.is_noise(whisper(kana, 2))] == []


def hiss(seed):
    return np.diff(np.random.default_rng(seed).normal(size=RATE // 5), 3) * np.hanning(RATE // 5 - 3)


def test_a_devoiced_syllable_is_no_noise():
    assert not NoiseGate(templates(KANA)).is_noise(cut(hiss(0)))


def click(seed):
    return np.random.default_rng(seed).normal(size=RATE // 3) * np.exp(-np.arange(RATE // 3) / (0.04 * RATE))


def breath(seed):
    return np.convolve(np.random.default_rng(seed).normal(size=RATE // 2), np.ones(4), "same") * np.hanning(RATE // 2)


@pytest.mark.parametrize("method", ["auto", "icd"])
@pytest.mark.parametrize("label", ["ぬ", "@commit"])
@pytest.mark.parametrize("noise", [click, breath])
def test_a_noise_is_heard_only_once_it_is_enrolled(noise, label, method):
    enrolled = Template(label, BASE, (cut(noise(0), 0), cut(noise(1), 1)))
    said = cut(noise(2), 2)
    assert first_choice(build_recognizer(templates(KANA), method), said) is None
    assert first_choice(build_recognizer([*templates(KANA), enrolled], method), said) == label
