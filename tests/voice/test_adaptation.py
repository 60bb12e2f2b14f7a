import sqlite3
from contextlib import closing

import numpy as np
import pytest

from koefude.audio.segmenter import cut_take
from koefude.audio.sound import RATE
from koefude.errors import KoefudeError
from koefude.syllables import BASIC
from koefude.voice import Take, Voice, starter_recognizer
from support.sounds import first_choice, sound, takes
from support.speech import in_room

SOME = "あいかきさしたちなま"


@pytest.fixture
def voice(tmp_path):
    return Voice.open(tmp_path / "me.koefude", create=True)


def heard(recognizer, said, seed=2):
    return [first_choice(recognizer, sound(kana, seed)) for kana in said]


def rankings(voice):
    recognizer = Voice.open(voice.path).recognizer()
    return [recognizer.recognize(sound(kana, 5)) for kana in "あかしろ"]


def test_the_starter_hears_with_no_enrolment_and_is_sure_of_clear_sounds():
    found = [starter_recognizer().recognize(sound(kana)).candidates for kana in BASIC]
    assert np.mean([candidates[0].label == kana for candidates, kana in zip(found, BASIC, strict=True)]) > 0.8
    assert np.mean([len(candidates) == 1 for candidates in found]) > 0.3


def test_the_starter_serves_auto_alone():
    with pytest.raises(KoefudeError, match="enrolled voice"):
        starter_recognizer("icd")


def test_a_breath_and_a_whistle_are_ignored():
    time = np.arange(RATE // 2) / RATE
    swell = 0.1 * np.sin(2 * np.pi * time)
    for noise in (np.random.default_rng(0).normal(size=len(time)), np.sin(2 * np.pi * 1900 * time)):
        assert starter_recognizer().recognize(cut_take([in_room([noise * swell])], RATE)).candidates == ()


def test_the_starter_fills_in_unless_it_is_turned_off(voice):
    voice.enroll(takes(SOME, [0]))
    assert heard(voice.recognizer(), "かしそやわ") == [*"かしそやわ"]
    voice.configure(starter=False)
    assert set(heard(voice.recognizer(), "そやわ")) <= {*SOME, None}


def test_a_voice_with_no_kana_gets_no_starter_unless_it_asks(voice):
    voice.enroll(takes(["@commit"]))
    assert heard(voice.recognizer(), "そ") != ["そ"]
    voice.configure(starter=True)
    assert heard(voice.recognizer(), ["そ", "@commit"]) == ["そ", "@commit"]


def test_own_takes_win_over_ordinary_speech(voice):
    meanings = "ぱぴぷぺぽらりるれろ"
    voice.enroll(
        [Take(label, sound(said, seed)) for label, said in zip(meanings, SOME, strict=True) for seed in (0, 1)]
    )
    assert heard(voice.recognizer(), SOME) == [*meanings]


def test_two_corrections_make_the_starter_the_users_own_before_any_adaptation(voice):
    voice.configure(starter=True)
    actions = [voice.teach([Take("ぱ", sound("そ", seed))]).entries[0].action for seed in (0, 3)]
    assert actions == ["rejected", "added"]
    assert not voice.is_adapted() and heard(voice.recognizer(adapt=False), "そ", 6) == ["ぱ"]


def test_undo_restores_the_networks_exactly_with_or_without_the_cache(voice):
    voice.enroll(takes(SOME, [0]))
    before = rankings(voice)
    voice.teach(takes("あかし", [1]))
    assert not voice.is_adapted() and rankings(voice) != before
    voice.undo()
    assert Voice.open(voice.path).is_adapted() and rankings(voice) == before
    with closing(sqlite3.connect(voice.path)) as database, database:
        database.execute("UPDATE derived SET content = x'00'")
    assert not Voice.open(voice.path).is_adapted() and rankings(voice) == before


def test_adaptation_reports_progress_and_can_be_abandoned(voice):
    def give_up(share):
        if share > 0.3:
            raise InterruptedError

    voice.enroll(takes(SOME, [0]))
    with pytest.raises(InterruptedError):
        voice.adapt(give_up)
    assert not voice.is_adapted()
    shares = []
    voice.adapt(shares.append)
    assert voice.is_adapted() and len(shares) > 5 and shares == sorted(shares) and shares[-1] == 1
