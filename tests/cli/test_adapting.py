"""The starter, and adaptation, on the command line."""

import json

import pytest

from koefude.voice import Voice
from koefude_app.cli import console
from support.sessions import small_voice
from support.speech import write_takes


@pytest.mark.parametrize("command", ["recognize", "dictate"])
def test_with_no_voice_the_starter_serves_auto_alone(run, say, home, command):
    outcome = run(command, "--json", say(*"あし"))
    assert (outcome.status, outcome.notices) == (0, [])
    assert len(json.loads(outcome.lines[0])["sounds"]) == 2
    assert run(command, "--method", "icd", say("あ")).is_refusal("auto")
    assert not list(home.rglob("*.koefude"))


def test_enroll_and_teach_finish_adapting_with_a_bar(run, tmp_path, monkeypatch):
    path = tmp_path / "me.koefude"
    monkeypatch.setattr(console, "_is_terminal", lambda stream: True)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    for command, takes in [("enroll", 1), ("teach", 2)]:
        outcome = run(command, path, write_takes(tmp_path / command, "かし", takes))
        assert (outcome.status, len(outcome.lines), Voice.open(path).is_adapted()) == (0, 1, True)
        assert "Adapting to the voice" in "".join(outcome.notices)


def test_other_methods_never_adapt(run, voice, say, tmp_path):
    takes = write_takes(tmp_path / "takes", "か", takes=1)
    assert run("enroll", voice, takes).status == 0
    assert not Voice.open(voice).is_adapted()
    Voice.open(voice).configure(method="auto")
    assert run("teach", "--method", "icd", voice, takes).status == 0
    assert run("recognize", "--method", "icd", "--voice", voice, say("て")).notices == []
    assert not Voice.open(voice).is_adapted()


def test_a_stale_voice_is_adapted_once_with_a_notice(run, say, tmp_path):
    path = small_voice(tmp_path / "me.koefude", "かし", method="auto").path
    assert any(line.startswith("adapted: not yet") for line in run("voice", "info", path).lines)
    first, second = (run("recognize", "--voice", path, say("し")) for _ in range(2))
    assert (first.lines, second.lines, second.notices) == (["し"], ["し"], [])
    assert [notice.startswith("Adapting") for notice in first.notices] == [True]
    assert "adapted: yes" in run("voice", "info", path).lines


@pytest.mark.parametrize(
    ("label", "starter", "words"),
    [("か", None, "fills in"), ("か", False, "off"), ("@save", None, "not used"), ("@save", True, "fills in")],
)
def test_info_tells_of_the_starter(run, tmp_path, label, starter, words):
    voice = small_voice(tmp_path / "me.koefude", [label], method="auto")
    voice.configure(starter=starter)
    assert any(line.startswith(f"starter: {words}") for line in run("voice", "info", voice.path).lines)
