import os
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from koefude.audio.microphone import Device, Microphone, list_microphones
from koefude.errors import KoefudeError
from support.programs import PATIENCE, running, wait_until
from support.sound_system import FakeSounddevice


@pytest.fixture
def sounddevice(monkeypatch):
    fake = FakeSounddevice()
    monkeypatch.setitem(sys.modules, "sounddevice", fake)
    monkeypatch.setattr("koefude.audio.portaudio._users", set())
    return fake


def test_a_microphone_is_lost_when_its_blocks_stop_coming(sounddevice, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr("koefude.audio.microphone.time", clock)
    microphone = Microphone()
    microphone.start(len, print)
    clock.monotonic = lambda: 10.0
    sounddevice.open_streams[0].callback(np.zeros((4, 1)), 4, None, SimpleNamespace(input_overflow=False))
    assert not microphone.is_lost
    clock.monotonic = lambda: 20.0
    assert microphone.is_lost
    microphone.stop()
    assert (microphone.is_lost, sounddevice.open_streams) == (False, [])


def test_only_inputs_are_listed(sounddevice):
    assert list_microphones() == [
        Device("USB Mic 2", 16000, 1, False),
        Device("USB Mic", 44100, 2, False),
        Device("Headset", 48000, 1, True),
    ]


@pytest.mark.parametrize(
    ("asked", "name", "rate"),
    [(None, "Headset", 48000), ("head", "Headset", 48000), ("usb mic", "USB Mic", 44100), ("2", "USB Mic 2", 16000)],
)
def test_a_microphone_is_found_by_name_and_keeps_its_rate(sounddevice, asked, name, rate):
    microphone = Microphone(asked)
    microphone.start(print, print)
    (stream,) = sounddevice.open_streams
    assert (microphone.name, microphone.rate) == (name, rate)
    assert (sounddevice.devices[stream.device][0], stream.samplerate) == (name, rate)


def test_one_microphone_listed_twice_is_not_ambiguous(sounddevice):
    sounddevice.devices[1] = ("Headset", 1, 8000)
    assert Microphone("head").rate == 48000


def test_without_a_default_the_first_input_is_used(sounddevice):
    sounddevice.default.device = (-1, -1)
    assert Microphone().name == "USB Mic 2"


@pytest.mark.parametrize(("asked", "message"), [("Speakers", "No microphone has.*Headset"), ("USB", "Several.*Mic 2")])
def test_a_bad_name_is_answered_with_the_choices(sounddevice, asked, message):
    with pytest.raises(KoefudeError, match=message):
        Microphone(asked)


def test_no_microphone(sounddevice):
    del sounddevice.devices[1:]
    assert list_microphones() == []
    with pytest.raises(KoefudeError, match="No microphone was found"):
        Microphone()


@pytest.mark.parametrize(("failure", "message"), [("OSError", "libportaudio2"), ("Exception", "did not start")])
def test_no_portaudio(tmp_path, monkeypatch, failure, message):
    (tmp_path / "sounddevice.py").write_text(f"raise {failure}('no')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "sounddevice", raising=False)
    with pytest.raises(KoefudeError, match=message):
        Microphone()


def test_a_busy_device_is_reported_and_released(sounddevice):
    sounddevice.busy = True
    with pytest.raises(KoefudeError, match=r"Headset.*Device unavailable"):
        Microphone().start(print, print)
    assert sounddevice.open_streams == []


def test_blocks_are_copied_and_an_overflow_is_told_before_the_block_after_it(sounddevice):
    received = []
    Microphone().start(received.append, lambda: received.append("overflow"))
    buffer = np.ones((4, 1), np.float32)
    for overflow in (False, True):
        sounddevice.open_streams[0].callback(buffer, 4, None, SimpleNamespace(input_overflow=overflow))
        buffer += 1
    assert [np.asarray(item).tolist() for item in received] == [[1] * 4, "overflow", [2] * 4]


def test_starting_and_stopping_twice_leaves_nothing_open(sounddevice):
    microphone = Microphone()
    microphone.start(print, print)
    microphone.start(print, print)
    assert len(sounddevice.open_streams) == 1
    microphone.stop()
    microphone.stop()
    assert sounddevice.open_streams == []


@pytest.mark.parametrize("accepted", [(48000, 1), (44100, 2), (16000, 2)])
def test_a_device_that_refuses_its_own_rate_or_mono_is_opened_as_it_likes(sounddevice, accepted):
    sounddevice.accepted, blocks = accepted, []
    microphone = Microphone("USB Mic")
    microphone.start(blocks.append, print)
    (stream,) = sounddevice.open_streams
    assert (microphone.rate, stream.channels) == accepted
    sounddevice.deliver(np.ones(4, np.float32))  # on the last channel alone
    assert blocks[0].tolist() == [1 / stream.channels] * 4


def test_a_device_that_comes_back_under_another_number_is_found(sounddevice):
    microphone = Microphone("Headset")
    sounddevice.devices = [("Headset", 1, 48000), *sounddevice.devices[:3]]
    microphone.start(print, print)
    assert sounddevice.open_streams[0].device == 0


def test_a_new_device_is_seen_but_looking_never_closes_a_stream(sounddevice):
    microphone = Microphone()
    microphone.start(print, print)
    sounddevice.devices = [*sounddevice.devices, ("New", 1, 48000)]
    assert (len(list_microphones()), len(sounddevice.open_streams)) == (3, 1)
    microphone.stop()
    assert list_microphones()[-1].name == "New"


RECORD_UNTIL_INPUT_ENDS = """
import sys, numpy, soundfile
from koefude.audio.microphone import Microphone
microphone, blocks = Microphone(), []
microphone.start(blocks.append, lambda: None)
print("open", file=sys.stderr, flush=True)
sys.stdin.read()
microphone.stop()
soundfile.write(sys.argv[1], numpy.concatenate(blocks), microphone.rate)
"""


def test_a_real_device_hears_a_tone_at_its_pitch_and_level(virtual_microphone, tmp_path):
    played, heard, log = tmp_path / "played.wav", tmp_path / "heard.wav", tmp_path / "log"
    soundfile.write(played, np.pad(0.25 * np.sin(2 * np.pi * 440 * np.arange(16000) / 16000), 8000), 16000)
    command = [sys.executable, "-c", RECORD_UNTIL_INPUT_ENDS, heard]
    env = os.environ | virtual_microphone.env
    with log.open("w") as errors, running(command, env=env, stdin=subprocess.PIPE, stderr=errors) as recorder:
        wait_until(lambda: "open\n" in log.read_text(), recorder, log)
        virtual_microphone.play(played)
        recorder.communicate(timeout=PATIENCE)
    samples, rate = soundfile.read(heard)
    assert np.abs(np.fft.rfft(samples)).argmax() * rate / len(samples) == pytest.approx(440, abs=3)
    assert np.square(samples).sum() / rate == pytest.approx(0.25**2 / 2, rel=0.2)
