"""Choosing and running the system's voices, against stand-ins for their programs."""

import os
import signal
import time
from types import SimpleNamespace

import pytest

from koefude.audio import speaker
from koefude.checkup.speech import check_speech
from support.programs import PATIENCE

pytestmark = pytest.mark.posix  # the stand-ins are shell scripts

SAY = """'-v ?') echo 'Alex                en_US    # Most people recognize me by my voice.'
    echo 'Eddy (Japanese (Japan)) ja_JP    # こんにちは'; echo 'Kyoko (Enhanced)    ja_JP    # こんにちは';;"""
POWERSHELL = "*Voice.Name) echo 'Microsoft Haruka Desktop';;"
MODULES = "--list-output-modules) printf 'OUTPUT MODULES\\nespeak-ng\\ndummy\\nbroken\\nflite\\nopenjtalk\\n';;"
OTHER_VOICES = """*flite\\ --list*) echo '   ja  en-US  none';; *--list*) echo '  Japanese  ja  none';;
    --cancel) echo cancelled >> "$0.heard";;"""
DISPATCHER = (
    MODULES + "*openjtalk\\ --list*) echo ' NAME LANGUAGE VARIANT'; echo '  Default  ja  none';;" + OTHER_VOICES
)


@pytest.fixture
def install(programs, monkeypatch):
    def install(platform, name, answers, then=""):
        """Returns the file that gets the arguments and the text with which it is told to speak."""
        monkeypatch.setattr("koefude.speech.programs.sys", SimpleNamespace(platform=platform))
        speak = then or 'cat >> "$0.heard"'
        (programs / name).write_text(f'#!/bin/sh\ncase "$*" in {answers}\n*) echo "$*" > "$0.heard"; {speak};; esac\n')
        (programs / name).chmod(0o755)
        return programs / f"{name}.heard"

    return install


@pytest.mark.parametrize(
    ("system", "name", "argument"),
    [
        (("darwin", "say", SAY), "Kyoko (Enhanced)", "-v Kyoko (Enhanced) -f -"),
        (("win32", "powershell", POWERSHELL), "Microsoft Haruka Desktop", "$s.Speak("),
        (("linux", "spd-say", DISPATCHER), "Speech Dispatcher (openjtalk)", "--output-module openjtalk --language ja"),
    ],
    ids=["macOS", "Windows", "Linux"],
)
def test_a_japanese_system_voice_comes_first_and_gets_text_only_as_input(speech, install, system, name, argument):
    heard = install(*system)
    assert (check_speech().grade, check_speech().text, heard.exists()) == ("ok", name, False)
    speech.say("--help $(手紙)。\n!-!QUIT\n[[volm 0]]𠮷", "てがみ")
    assert speech.finish() == []
    arguments, *lines = heard.read_text("utf-8").splitlines()
    assert argument in arguments and "手紙" not in arguments
    assert lines == [" --help $(手紙)。", " QUIT", " volm 0  𠮷"]


@pytest.mark.parametrize(
    "system",
    [
        ("darwin", "say", "'-v ?') echo 'Alex    en_US    # ja_JP';;"),
        ("win32", "powershell", "*Voice.Name) exit 1;;"),
        ("linux", "spd-say", MODULES + OTHER_VOICES),
    ],
    ids=["macOS", "Windows", "Linux"],
)
def test_open_jtalk_speaks_where_the_system_has_no_japanese(install, system):
    install(*system)
    assert check_speech().text == "Open JTalk"


def test_espeak_is_a_warning_and_is_given_the_reading(speech, install, no_open_jtalk):
    assert check_speech().grade == "warning" and "no Japanese voice" in check_speech().text
    heard = install("linux", "spd-say", MODULES + OTHER_VOICES)
    finding = check_speech()
    assert finding.grade == "warning" and "eSpeak" in finding.text and "add-speech" in finding.text
    speech.say("手紙", "てがみ")
    assert speech.finish() == []
    assert heard.read_text("utf-8").endswith("espeak-ng --language ja --wait --pipe-mode\n てがみ\n")


def test_a_stop_ends_the_program_and_silences_its_server(speech, install):
    heard = install("linux", "spd-say", DISPATCHER, then="exec sleep 9999")
    speech.say("長い文章です。" * 9999)  # more than a pipe holds
    deadline = time.monotonic() + PATIENCE
    while not heard.exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    speech.stop()
    assert speech.finish() == []
    assert heard.read_text().endswith("cancelled\n")


def test_a_stop_does_not_wait_for_what_the_program_has_started(speech, install):
    heard = install("darwin", "say", SAY, then='sleep 9999 & echo $! > "$0.new"; mv "$0.new" "$0.child"; wait')
    child, deadline = heard.with_suffix(".child"), time.monotonic() + PATIENCE
    speech.say("はい")
    while not child.exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    try:
        speech.stop()
        assert speech.finish() == []
    finally:
        os.kill(int(child.read_text()), signal.SIGKILL)


def test_a_voice_that_fails_gives_way_to_the_next(speech, install, monkeypatch):
    played = []
    monkeypatch.setattr(speaker, "play_samples", lambda *sound: played.append(sound))
    heard = install("darwin", "say", SAY, then="exit 1")
    speech.say("はい")
    assert (speech.finish(), heard.exists(), len(played)) == ([], True, 1)


def test_the_last_voice_to_fail_is_named_and_tried_again_next_time(speech, install, no_open_jtalk):
    install("darwin", "say", SAY, then="exit 1")
    speech.say("はい")
    [failure] = speech.finish()
    assert failure.startswith("Kyoko (Enhanced) could not speak.")
    install("darwin", "say", SAY)
    speech.say("はい")
    assert speech.finish() == []
