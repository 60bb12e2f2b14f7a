import threading

import pytest

from koefude.dictation.commands import Command
from koefude.dictation.events import AudioLost, Failed
from koefude.dictation.session import Insert, Session
from koefude.errors import KoefudeError
from koefude.voice import Voice
from support.programs import PATIENCE
from support.sessions import Mouth, heard_as, small_voice


@pytest.fixture
def blank(tmp_path):
    voice = Voice.open(tmp_path / "me.koefude", create=True)
    voice.configure(method="icd")
    return voice


def test_enrolment_stores_each_take_resumes_and_leads_to_dictation(open_desk, blank):
    desk = open_desk(blank)
    assert desk.send("listen").voice == "missing"
    desk.send("enroll")
    desk.answer(4)
    assert [take.label for take in blank.takes()] == [*"あかしあ"]
    desk.session.close()

    desk = open_desk(Voice.open(blank.path))
    prompt = desk.send("enroll").prompt
    assert (prompt.label, prompt.done, prompt.total) == ("か", 4, 9)
    desk.answer(5)
    assert (desk.session.view.notice.key, desk.session.view.voice) == ("enrolled", "ready")
    desk.mouth.say("かし")
    view = desk.until(lambda view: len(view.composition.sounds) == 2)
    assert [sound.candidates[0].label for sound in view.composition.sounds] == [*"かし"]
    assert desk.send("enroll").prompt.total == 12


def test_a_take_can_be_said_again_or_skipped(open_desk, blank):
    desk = open_desk(blank)
    desk.send("enroll")
    desk.answer(1)
    assert desk.send("previous").prompt.label == "あ"
    assert blank.takes() == []
    assert desk.send("next").prompt.label == "か"
    view = desk.send("cancel")
    assert (view.state, view.voice, view.notice) == ("empty", "missing", None)


def test_enrolment_stops_when_a_take_cannot_be_stored(open_desk, blank):
    desk = open_desk(blank)
    desk.send("enroll")
    blank.path.write_text("something else has taken this name")
    desk.answer(1)
    assert (desk.session.view.prompt, desk.session.view.notice.key) == (None, "failed")
    assert desk.send("enroll").prompt.done == 0


def hold(monkeypatch, voice, method):
    """Makes a method of the voice slow: it waits for the event that is returned."""
    release, real = threading.Event(), getattr(voice, method)
    monkeypatch.setattr(voice, method, lambda *args, **named: release.wait(PATIENCE) and real(*args, **named))
    return release


def test_what_is_said_before_the_recogniser_is_ready_is_not_lost(open_desk, tmp_path, monkeypatch):
    voice = small_voice(tmp_path / "me.koefude")
    release = hold(monkeypatch, voice, "recognizer")
    desk = open_desk(voice)
    desk.session.send(Command("listen"))
    desk.until(lambda view: view.listening)
    desk.mouth.say("てがみ")
    desk.session.send(Command("stop"))
    assert desk.until(lambda view: not view.listening).voice == "preparing"
    release.set()
    desk.session.wait()
    assert desk.session.view.composition.text == "手紙"


def test_dictation_goes_on_during_learning_and_closing_finishes_it(open_desk, tmp_path, monkeypatch):
    voice = small_voice(tmp_path / "me.koefude")
    release = hold(monkeypatch, voice, "teach")
    desk = open_desk(voice)
    desk.send("listen")
    for _ in range(2):
        desk.session.hear(heard_as("は"))
        desk.session.send(Command("commit"))
    desk.mouth.say("てがみ")
    assert desk.until(lambda view: view.composition.text == "手紙").learning
    release.set()
    desk.session.close()
    assert [lesson.kind for lesson in voice.lessons()] == ["enroll", "commit", "commit"]


def test_text_is_committed_even_if_the_voice_cannot_learn(open_desk, tmp_path):
    voice = small_voice(tmp_path / "me.koefude")
    desk = open_desk(voice)
    desk.session.hear(heard_as("7"))
    desk.session.hear(heard_as("は"))
    desk.session.wait()
    voice.path.write_text("something else has taken this name")
    assert desk.send("commit").notice.key == "failed"
    reports = [desk.reports.get() for _ in range(desk.reports.qsize())]
    assert [report.text for report in reports if isinstance(report, Insert)] == ["7は"]


@pytest.mark.parametrize(
    ("event", "key", "listening"), [(AudioLost(1), "audio_lost", True), (Failed("x"), "failed", False)]
)
def test_trouble_with_the_audio_is_told(open_desk, blank, event, key, listening):
    desk = open_desk(blank)
    desk.send("listen")
    desk.session.hear(event)
    desk.session.wait()
    assert (desk.session.view.notice.key, desk.session.view.listening) == (key, listening)


def test_a_voice_that_cannot_be_opened_is_still_named_after_listening_starts():
    def refuse():
        raise KoefudeError("me.koefude is damaged.")

    session = Session(refuse, Mouth, lambda report: None)
    for name in ("listen", "enroll"):
        session.send(Command(name))
        session.wait()
        assert (session.view.notice.detail, session.view.prompt) == ("me.koefude is damaged.", None)
    session.close()
