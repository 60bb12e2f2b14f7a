import pytest

from koefude.voice import Take, Voice, journal
from koefude.voice.learner import MOST_ADDED, MOST_AVERAGED
from support.sounds import first_choice, sound, takes


@pytest.fixture
def voice(tmp_path):
    voice = Voice.open(tmp_path / "me.koefude", create=True)
    voice.configure(method="icd")
    voice.enroll(takes("あいうしす"))
    return voice


def teach(voice, label, said, seed=3):
    return voice.teach([Take(label, sound(said, seed))]).entries[0].action


def behaviour(voice):
    recognizer = Voice.open(voice.path).recognizer()
    return [recognizer.recognize(sound(kana, 9)) for kana in "あいうしすけ"]


def test_a_clear_right_answer_is_averaged(voice):
    before = behaviour(voice)
    assert teach(voice, "し", "し") == "averaged"
    assert voice.summary()["し"].templates == 1 and behaviour(voice) != before


def test_one_of_several_candidates_is_added(voice):
    voice.enroll([Take("ち", take.sound) for take in takes("し")])
    assert teach(voice, "ち", "し") == "added"
    assert voice.summary()["ち"].templates == 2
    assert first_choice(voice.recognizer(), sound("し", 3)) == "ち"


def test_a_slip_is_rejected_and_so_is_another_slip(voice):
    before = behaviour(voice)
    assert [teach(voice, "あ", "し"), teach(voice, "あ", "う")] == ["rejected", "rejected"]
    assert behaviour(voice) == before


def test_a_second_take_that_agrees_is_believed_even_against_the_vowel(voice):
    assert [teach(voice, "あ", "け", 0), teach(voice, "あ", "け", 1)] == ["rejected", "added"]
    assert first_choice(voice.recognizer(), sound("け", 2)) == "あ"


def test_a_new_word_is_added_at_once(voice):
    assert teach(voice, "よろしく", "よろしく") == "added"
    assert first_choice(voice.recognizer(), sound("よろしく", 1)) == "よろしく"


def test_undo_restores_each_earlier_state_exactly(voice):
    states = []
    for seed, (label, said) in enumerate([("し", "し")] * 5 + [("あ", "け")] * 3):
        states.append(behaviour(voice))
        teach(voice, label, said, seed)
    for state in reversed(states):
        voice.undo()
        assert behaviour(voice) == state


def test_an_earlier_lesson_can_be_undone_alone(voice):
    first = voice.teach([Take("よろしく", sound("よろしく"))])
    voice.teach([Take("おはよう", sound("おはよう"))])
    voice.undo(first.id)
    assert "よろしく" not in voice.summary() and "おはよう" in voice.summary()


def test_the_file_stays_bounded_and_keeps_its_enrolment(voice, monkeypatch):
    monkeypatch.setattr(journal, "UNDO_DEPTH", 2)
    voice.enroll([Take("ち", take.sound) for take in takes("し")])
    sizes = []
    for seed in range(45):
        voice.teach([Take(label, sound("し", 2 * seed + step)) for step, label in enumerate("しち")], "dp")
        sizes.append(voice.path.stat().st_size)
    assert voice.summary()["し"].templates <= 1 + MOST_ADDED
    assert voice.summary()["し"].takes <= 3 + (1 + MOST_ADDED) * MOST_AVERAGED
    assert sum(take.enrolled for take in voice.takes()) == 18
    assert sizes[-1] < 1.2 * sizes[22]
