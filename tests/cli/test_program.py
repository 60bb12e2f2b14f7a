import json
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import koefude
from koefude_app.cli import console, window
from support.programs import KOEFUDE, PATIENCE


@pytest.mark.parametrize("group", [[], ["voice"], ["words"]])
def test_help_cuts_no_summary_short(run, group):
    commands = "\n".join(run(*group, "--help").lines).partition("\nCommands:")[2]
    assert commands
    assert "..." not in commands


def test_version(run):
    assert run("--version").lines == [f"koefude {koefude.__version__}"]


@pytest.mark.parametrize("words", [["--help"], ["--version"], ["voice", "--help"], ["dictate", "--help"]])
def test_help_loads_nothing_heavy(words):
    if "dictate" in words and version("typer") == "0.20.0":
        pytest.skip("Wine can't run a newer typer, and this one loads rich for an argument's help")
    program = f"import sys, koefude_app.cli as c; assert c.main({words}) == 0; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], encoding="utf-8").splitlines()[-1].split()
    assert "typer" in loaded
    assert not {"numpy", "numba", "PySide6", "soundfile", "sounddevice", "rich.console", "multiprocessing"} & set(
        loaded
    )


def test_the_window_starts_without_what_only_some_pages_need():
    program = "import sys, koefude_app.window.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], encoding="utf-8").split()
    assert "PySide6" in loaded
    assert not {"pyqtgraph", "selectolax", "ctranslate2", "sounddevice"} & set(loaded)


@pytest.mark.parametrize(
    "line",
    [
        "recognise",
        "a.txt b.txt",
        "enroll me.koefude",
        "voice",
        "recognize --method guess a.wav",
        "recognize - -",
        "convert --best 0",
        "listen --seconds 0",
        "listen --seconds nan",
    ],
)
def test_bad_usage_exits_2(run, line):
    outcome = run(*line.split())
    assert (outcome.status, outcome.lines) == (2, [])
    assert outcome.notices


@pytest.mark.parametrize(
    ("words", "document"), [([], None), (["手紙.txt"], Path("手紙.txt")), (["./demo"], Path("demo"))]
)
def test_no_command_opens_the_window(run, monkeypatch, words, document):
    opened = []
    monkeypatch.setattr(window, "open_window", lambda document: opened.append(document) or 0)
    assert (run(*words).status, opened) == (0, [document])


def test_with_no_display_the_window_is_refused_and_the_demo_prints(run, monkeypatch):
    monkeypatch.setattr("koefude_app.window.system.display.has_display", lambda: False)
    assert run().is_refusal("no display")
    assert run("demo").lines == ["私は声で手紙を書きます"]


def test_a_result_is_always_one_line(capsys):
    console.result("一\n二\x1b\t三")
    console.result(console.json_text({"text": "一\u2028二"}))
    plain, fields = capsys.readouterr().out.splitlines()
    assert (plain, json.loads(fields)) == ("一\\n二\\u001b\t三", {"text": "一\u2028二"})


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([KOEFUDE, "--version"], stdout=writer, stderr=subprocess.PIPE, timeout=PATIENCE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize(
    ("setting", "output"),
    [({"PYTHONIOENCODING": "cp932"}, "手紙\\U0001f600".encode("cp932")), ({"LC_ALL": "C"}, "手紙😀".encode())],
)
def test_a_character_that_cannot_be_shown_is_escaped(setting, output):
    printed = subprocess.check_output([KOEFUDE, "convert"], input="てがみ😀".encode(), env=os.environ | setting)
    assert printed.strip() == output
