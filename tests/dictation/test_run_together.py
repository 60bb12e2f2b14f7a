import numpy as np
import pytest

from koefude.audio.segmenter import cut_take
from koefude.audio.sound import RATE
from koefude.dictation.processor import hear
from koefude.recognition.building import build_recognizer
from koefude.recognition.recognizer import BASE, Template
from support.sounds import first_labels, templates
from support.speech import in_room, syllable

KANA = "あいかきさしまもや"


def unbroken(kana, seed=2):
    return np.concatenate([syllable(each, seed) for each in kana])


def heard_in(clips, *words, method="dp"):
    recognizer = build_recognizer([*templates(KANA), *words], method)
    return list(hear([in_room(clips)], RATE, recognizer))


def word(label, say):
    return Template(label, BASE, tuple(cut_take([in_room([say(seed)])], RATE) for seed in (0, 1)))


@pytest.mark.parametrize("method", ["dp", "icd"])
@pytest.mark.parametrize("said", ["さし", "まま", "さしも"])
def test_syllables_that_run_together_are_heard_apart(said, method):
    heard = heard_in([unbroken(said)], method=method)
    assert first_labels(heard) == [*said]
    assert heard[1].sound.start_seconds - heard[0].sound.end_seconds < 0.09
    assert heard[0].sound.position + len(heard[0].sound.samples) <= heard[1].sound.position + heard[1].sound.start


def test_a_held_vowel_that_wavers_is_one_sound():
    clip = syllable("ま", 2)
    middle = clip[len(clip) // 2 : len(clip) * 3 // 4]
    held = np.concatenate([middle[::-1], middle] * 6)
    held *= 0.7 + 0.3 * np.cos(2 * np.pi * 3 * np.arange(len(held)) / RATE)
    assert len(heard_in([np.concatenate([clip[: len(clip) * 3 // 4], held])])) == 1


def test_a_glide_is_one_sound():
    assert len(heard_in([np.concatenate([syllable("き", 2)[: RATE // 8], syllable("や", 2)[RATE // 20 :]])])) == 1


@pytest.mark.parametrize("label", ["@commit", "さしみ"])
def test_a_word_stays_whole(label):
    assert first_labels(heard_in([unbroken("さし")], word(label, lambda seed: unbroken("さし", seed)))) == [label]


def test_a_word_takes_back_a_beginning_that_was_split():
    def say(seed):
        return np.concatenate([unbroken("さし", seed), np.zeros(RATE // 7), unbroken("もや", seed)])

    assert first_labels(heard_in([say(2)], word("@commit", say))) == ["@commit"]


def test_two_bursts_of_noise_type_nothing():
    burst = np.random.default_rng(0).normal(scale=0.1, size=RATE // 4) * np.hanning(RATE // 4)
    assert first_labels(heard_in([np.concatenate([burst, burst])])) == []
