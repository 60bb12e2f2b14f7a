import numpy as np
import pytest

from koefude.audio.segmenter import Segmenter, cut_take
from koefude.audio.sound import RATE
from koefude.errors import KoefudeError
from support.speech import in_room, syllable


def spans(audio, block=RATE, **options):
    segmenter = Segmenter(**options)
    sounds = [sound for at in range(0, len(audio), block) for sound in segmenter.feed(audio[at : at + block])]
    return [(sound.start_seconds, sound.end_seconds) for sound in sounds + segmenter.finish()]


def hiss(seconds, decibels, seed=0):
    return np.random.default_rng(seed).normal(scale=10 ** (decibels / 20), size=int(seconds * RATE)).astype("f")


def hum(seconds, decibels):
    return (10 ** (decibels / 20) * np.sin(2 * np.pi * 220 * np.arange(int(seconds * RATE)) / RATE)).astype("f")


def quiet(seconds):
    return np.zeros(int(seconds * RATE), "f")


@pytest.mark.parametrize("block", [37, 200, 4096, 10 * RATE])
def test_the_block_size_changes_nothing(block):
    audio = in_room([syllable(kana) for kana in "かさはば"])
    assert len(spans(audio)) == 4
    assert spans(audio, block) == spans(audio)


@pytest.mark.parametrize("noise_db", [-90, -62, -42])
def test_finds_each_syllable_in_any_room(noise_db):
    assert len(spans(in_room([syllable(kana) for kana in "あんしぱむ"], gap=0.16, noise_db=noise_db))) == 5


@pytest.mark.parametrize("soft_start", [hiss(0.12, -50), hum(0.12, -44)], ids=["breathy", "voiced"])
def test_keeps_a_soft_start(soft_start):
    [(start, _)] = spans(in_room([np.concatenate([soft_start, syllable("あ")])]))
    assert start == pytest.approx(0.45, abs=0.02)


def test_a_closure_longer_than_the_pause_does_not_split_a_syllable():
    [(start, _)] = spans(in_room([np.concatenate([hum(0.1, -38), quiet(0.13), syllable("あ")])]))
    assert start == pytest.approx(0.45, abs=0.02)


def test_noise_and_clicks_are_no_sounds():
    assert spans(in_room([hiss(0.003, -12, seed) for seed in range(10)], gap=1)) == []


def test_follows_a_room_that_grows_louder():
    audio = np.concatenate([hiss(2, -70), hiss(12, -48), in_room([syllable("か"), syllable("き")], noise_db=-48)])
    assert [int(start) for start, _ in spans(audio) if start > 8] == [14, 15]


@pytest.mark.parametrize("before", [0, 1])
@pytest.mark.parametrize("after", [0, 1])
def test_speech_with_no_room_around_it(before, after):
    clip = syllable("さ")
    [(start, end)] = spans(np.concatenate([quiet(before), clip, quiet(after)]))
    assert start == pytest.approx(before, abs=0.05)
    assert end == pytest.approx(before + len(clip) / RATE, abs=0.12)


def test_a_room_after_digital_silence_is_no_sound():
    assert len(spans(np.concatenate([quiet(1), in_room([syllable("か")]), quiet(1)]))) == 1


def test_a_longer_pause_joins_syllables():
    audio = in_room([syllable("か"), syllable("き")], gap=0.2)
    assert (len(spans(audio)), len(spans(audio, pause_ms=400))) == (2, 1)


def test_a_take_holds_its_own_silences():
    audio = in_room([syllable("か"), syllable("き")], gap=0.3)
    take = cut_take([audio], RATE)
    (start, _), (_, end) = spans(audio)
    assert (take.start_seconds, take.end_seconds) == (start, end)


def test_a_silent_take_is_none():
    assert cut_take([hiss(1, -60)], RATE) is None
    assert cut_take([], RATE) is None


def test_a_whole_speech_is_no_take():
    with pytest.raises(KoefudeError, match="file of its own"):
        cut_take([in_room([syllable("か")] * 20)], RATE)
