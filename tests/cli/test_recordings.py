import json

import pytest


def test_recognize_prints_a_line_for_each_file_even_a_silent_one(run, voice, say):
    outcome = run("recognize", "--voice", voice, say(*"てがみ"), say(), say(*"やま"))
    assert (outcome.status, outcome.lines) == (0, ["てがみ", "", "やま"])
    assert ["No speech" in notice for notice in outcome.notices] == [True]


@pytest.mark.parametrize("method", ["auto", "icd", "dp"])
def test_the_json_fields(run, voice, say, method):
    file = say(*"やま")
    [found] = map(json.loads, run("recognize", "--json", "--method", method, "--voice", voice, file).lines)
    assert found == {"file": str(file), "text": "やま", "sounds": found["sounds"]}
    first, second = found["sounds"]
    assert list(first) == ["start", "end", "candidates"]
    assert first["start"] == pytest.approx(0.45, abs=0.08)
    assert first["start"] < first["end"] < second["start"]
    assert first["candidates"][0] == {"text": "や", "similarity": 1.0}


def test_dictate_joins_the_commits_of_a_file_into_one_line(run, voice, say):
    file = say(*"てがみ", "@commit", *"やま")
    assert run("dictate", "--voice", voice, file, say()).lines == ["手紙山", ""]
    [found] = map(json.loads, run("dictate", "--json", "--voice", voice, file).lines)
    assert (found["text"], found["reading"], len(found["sounds"])) == ("手紙山", "てがみやま", 6)


def test_standard_input_and_the_current_voice(run, voice, say):
    assert run("voice", "use", voice).status == 0
    assert run("recognize", "-", stdin=say("て").read_bytes()).lines == ["て"]


@pytest.mark.parametrize("command", ["recognize", "dictate"])
def test_bad_input_is_refused_before_anything_is_printed(run, voice, say, tmp_path, command):
    good = say("て")
    assert run(command, "--voice", voice, good, tmp_path / "missing.wav").is_refusal("missing.wav")
    assert run(command, "--voice", voice, good, voice).is_refusal("not audio")
    assert run(command, "--voice", good, good).is_refusal("not a voice")
    assert run(command, "--voice", tmp_path / "none", good).is_refusal("no voice at")
