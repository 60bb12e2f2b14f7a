"""Microphones and printers as Windows has them, and an install in a folder with a Japanese name."""

import site
import sys
from types import SimpleNamespace

import pytest
from PySide6.QtPrintSupport import QPrinter

import start
from koefude.audio.microphone import Microphone, list_microphones
from koefude.speech.programs import espeak_voices
from koefude_app.window.document import file_commands
from support.sound_system import FakeSounddevice
from support.writing import Writer

WHOLE = "マイク配列 (Realtek High Definition Audio)"


@pytest.fixture
def sounddevice(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", fake := FakeSounddevice())
    fake.devices = [("USB", 1, 44100), (WHOLE[:31], 2, 44100), ("USB", 1, 48000), (WHOLE, 2, 48000)]
    fake.default.device = (1, 0)
    return fake


def test_a_microphone_is_listed_once_and_found_by_its_whole_or_cut_name(sounddevice):
    assert [(each.name, each.default) for each in list_microphones()] == [("USB", False), (WHOLE, True)]
    assert {Microphone(name).name for name in (None, "Realtek", WHOLE[:31], WHOLE)} == {WHOLE}


def test_microphones_that_differ_only_after_the_cut_stay_apart(sounddevice):
    sounddevice.devices.append((f"{WHOLE[:-1]} 2)", 1, 16000))
    assert [Microphone(name).rate for name in (WHOLE, f"{WHOLE[:-1]} 2)")] == [48000, 16000]


def test_printing_with_no_printer_says_so(qtbot, monkeypatch):
    monkeypatch.setattr(file_commands, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(QPrinter, "outputFormat", lambda _: QPrinter.OutputFormat.PdfFormat)
    (writer := Writer(qtbot)).do("print")
    assert "export the document as PDF" in writer.context.strings.notice(writer.notices[-1])


def test_the_install_prefers_wheels_and_names_its_folders_in_any_locale(tmp_path, monkeypatch):
    environment, commands = start.Environment(tmp_path / "ドキュメント" / "声 筆's"), []
    (packages := environment.folder / "Lib" / "site-packages").mkdir(parents=True)
    (engine := environment.project / "engine").mkdir()
    (file := packages / "_koefude.pth").write_text(str(engine), "utf-8")
    monkeypatch.setattr(start, "run_aside", lambda command: commands.append(command) or True)
    monkeypatch.setattr(sys, "path", list(sys.path))
    environment.fill("")
    site.addsitedir(str(packages))
    assert (file.read_bytes().isascii(), sys.path[-1]) == (True, str(engine))
    assert "--prefer-binary" in commands[-1]


def test_python_for_windows_on_arm_is_refused_with_the_cure(tmp_path, monkeypatch):
    monkeypatch.setattr(start, "sysconfig", SimpleNamespace(get_platform=lambda: "win-arm64"))
    with pytest.raises(SystemExit, match="Python for x86-64"):
        start.main([], tmp_path)


def test_a_speech_program_is_never_taken_from_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / ("espeak-ng.bat" if sys.platform == "win32" else "espeak-ng")).touch(0o700)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert [voice.name for voice in espeak_voices()] == ["eSpeak"]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", ".")  # which Windows searches unasked
    assert list(espeak_voices()) == []
