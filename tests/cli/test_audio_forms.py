"""Audio as people have it is heard as the clean file is."""

import io
import json
import struct

import numpy as np
import pytest
import soundfile
import soxr

from koefude.audio.sound import RATE
from koefude.voice import Voice
from support.speech import in_room, syllable


def stored(rate=48_000, format="WAV", subtype=None, change=lambda samples: samples, through=RATE):
    def store(samples):
        content = io.BytesIO()
        samples = soxr.resample(soxr.resample(samples, RATE, through), through, rate)
        soundfile.write(content, change(samples), rate, subtype, format=format)
        return content.getvalue()

    return store


def claiming(length):
    def store(samples):
        content = bytearray(stored()(samples))
        content[4:8] = content[40:44] = struct.pack("<I", length)
        return bytes(content)

    return store


def with_gains(*gains):
    return stored(change=lambda samples: np.outer(samples, gains))


FORMS = {
    **{each: stored(subtype=each) for each in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW")},
    **{each: stored(format=each) for each in ("WAVEX", "RF64", "W64", "FLAC", "AIFF", "CAF", "AU", "OGG", "MP3")},
    "Opus": stored(format="OGG", subtype="OPUS"),
    "MP3 at 16 kHz": stored(16_000, "MP3"),
    **{f"{rate} Hz": stored(rate) for rate in (16_000, 22_050, 44_100, 96_000, 192_000)},
    "no length": claiming(0),
    "endless length": claiming(0xFFFFFFFF),
    "silent left": with_gains(0, 1),
    "inverted right": with_gains(1, -1),
    "six channels": with_gains(0, 0, 1, -1, 0, 1),
    "digital silence": stored(change=lambda samples: np.pad(samples, 100_000)),
    "offset": stored(change=lambda samples: samples + 0.2),
    "very quiet": stored(subtype="PCM_24", change=lambda samples: samples / 300),
    "cut short": lambda samples: stored()(samples)[:-9_999],
}


def speech(labels, seed=7, **room):
    return in_room([syllable(label, seed) for label in labels], **room)


@pytest.mark.parametrize("form", FORMS)
def test_recognize_and_enroll_hear_every_form_alike(run, voice, say, tmp_path, form):
    file = tmp_path / "said.txt"
    file.write_bytes(FORMS[form](speech("てがみ")))
    outcome = run("recognize", "--voice", voice, file, "-", stdin=file.read_bytes())
    assert (outcome.lines, outcome.notices) == (["てがみ"] * 2, [])
    for label in "すの":
        (tmp_path / f"{label}.wav").write_bytes(FORMS[form](speech(label, seed=0)))
    assert run("enroll", voice, tmp_path / "す.wav", tmp_path / "の.wav").notices == []
    assert run("recognize", "--voice", voice, say(*"のやす")).lines == ["のやす"]


@pytest.mark.parametrize("hiss", [0, 1e-4])
@pytest.mark.parametrize("later", [(1, -1), (0, 1), (1, 0)])
def test_a_channel_that_fails_late_in_the_file_and_comes_back(run, voice, tmp_path, later, hiss):
    parts = [np.outer(speech("てがみ" * 4), (1, 1)), np.outer(speech("やま"), later), np.outer(speech("て"), (1, 1))]
    said = np.vstack(parts)
    soundfile.write(tmp_path / "a.wav", said + np.random.default_rng(0).normal([0.1, -0.05], hiss, said.shape), RATE)
    assert run("recognize", "--voice", voice, tmp_path / "a.wav").lines == ["てがみ" * 4 + "やまて"]


def test_a_loud_hum_in_the_other_channel(run, voice, tmp_path):
    said = speech("てがみ")
    soundfile.write(tmp_path / "a.wav", np.stack([0.5 * np.sin(np.arange(len(said)) * np.pi / 100), said], 1), RATE)
    assert run("recognize", "--voice", voice, tmp_path / "a.wav").lines == ["てがみ"]


@pytest.mark.parametrize("command", [["recognize"], ["recognize", "--connected"], ["dictate"]])
def test_a_narrow_band_gets_one_warning_for_each_file(run, voice, say, tmp_path, command):
    files = [tmp_path / "phone.wav", say("て"), tmp_path / "headset.wav"]
    files[0].write_bytes(stored(8_000)(speech("てがみやま" * 4)))
    files[2].write_bytes(stored(through=8_000)(speech("て")))
    outcome = run(*command, "--voice", voice, *files)
    warnings = [notice for notice in outcome.notices if "kHz" in notice]
    assert (outcome.status, len(outcome.lines), len(warnings)) == (0, 3, 2)
    assert all(f"above 4 kHz in {file}" in notice for file, notice in zip(files[::2], warnings, strict=True))


def test_the_warning_goes_by_the_voice_and_the_starter_is_of_the_full_band(run, voice, tmp_path):
    take, narrow = tmp_path / "て.wav", tmp_path / "narrow.koefude"
    take.write_bytes(stored(8_000)(speech("て")))
    assert "above 4 kHz" in run("recognize", take).notices[0]
    assert "above 4 kHz" in run("teach", voice, take).notices[0]
    Voice.open(narrow, create=True).configure(method="icd")
    assert run("enroll", narrow, take).notices == []
    assert run("recognize", "--voice", narrow, take).notices == []


def test_json_that_waited_on_disk_is_the_same(run, voice, say, monkeypatch, tmp_path):
    words = ("dictate", "--json", "--voice", voice, say(*"てがみ"))
    [line] = run(*words).lines
    assert line == json.dumps(json.loads(line), ensure_ascii=False)
    monkeypatch.setattr("koefude_app.cli.reports._IN_MEMORY", 10)
    assert run(*words).lines == [line]
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    assert run(*words).is_refusal("TMPDIR")
