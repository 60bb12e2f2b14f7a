import io

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from koefude.audio import files
from koefude.audio.files import Recording
from koefude.errors import KoefudeError

SECONDS = 2


def tone(hertz, rate):
    return 0.5 * np.sin(2 * np.pi * hertz * np.arange(SECONDS * rate) / rate)


def encoded(samples, rate, subtype="MPEG_LAYER_III", channels=1):
    content = io.BytesIO()
    format = "MP3" if subtype.startswith("MPEG") else "OGG"
    soundfile.write(content, np.tile(samples[:, None], channels), rate, subtype, format=format)
    return content.getvalue()


def without_its_count(mp3):
    """As an encoder leaves it when it can't go back to write the first frame."""
    assert b"Xing" in mp3[:48]
    return mp3[mp3.index(mp3[:2], mp3.index(b"LAME") + 36) :]


def read(folder, content):
    path = folder / "recording"
    path.write_bytes(content)
    with Recording(path) as recording:
        return np.concatenate([np.zeros(0), *recording.blocks()]), recording.rate


def pitches(samples, rate):
    """Of each tone, from its middle second."""
    count = round(len(samples) / rate / SECONDS)
    assert len(samples) / rate == pytest.approx(count * SECONDS, abs=0.2)
    seconds = (samples[round((SECONDS * at + 0.5) * rate) :][:rate] for at in range(count))
    return [int(np.abs(np.fft.rfft(second)).argmax()) for second in seconds]


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("rate", [8_000, 16_000, 22_050, 44_100, 48_000])
def test_an_mp3_from_a_pipe_is_read_to_its_end(tmp_path, rate, channels):
    loud_start = np.random.default_rng(0).uniform(-0.5, 0.5, rate // 4)  # so that the first frame is among the largest
    samples = np.concatenate([loud_start, tone(300, rate)[len(loud_start) :], tone(500, rate)])
    content = without_its_count(encoded(samples, rate, channels=channels))
    assert pitches(*read(tmp_path, content)) == [300, 500]


@pytest.mark.parametrize("count", [0, 5])
def test_an_mp3_whose_count_is_stale(tmp_path, count):
    content = bytearray(encoded(tone(300, 44_100), 44_100))
    at = content.index(b"Xing") + 8
    content[at : at + 4] = count.to_bytes(4)
    assert pitches(*read(tmp_path, content)) == [300]


@pytest.mark.parametrize("subtype", ["MPEG_LAYER_III", "VORBIS", "OPUS"])
@pytest.mark.parametrize(("rate", "channels"), [(48_000, 1), (16_000, 2)], ids=["alike", "unlike"])
def test_joined_files_are_all_read(tmp_path, subtype, rate, channels):
    first = encoded(tone(300, 48_000), 48_000, subtype)
    second = encoded(tone(500, rate), rate, subtype, channels)
    assert pitches(*read(tmp_path, first + second + first)) == [300, 500, 300]


def test_the_tags_of_joined_mp3_files_are_not_heard(tmp_path):
    picture = encoded(tone(900, 44_100), 44_100)  # the likest that a picture could be to audio
    id3v2 = b"ID3\3\0\0" + bytes(len(picture) >> shift & 0x7F for shift in (21, 14, 7, 0)) + picture
    first, second = (id3v2 + encoded(tone(hertz, 44_100), 44_100) + b"TAG" + b"x" * 125 for hertz in (300, 500))
    assert pitches(*read(tmp_path, first + second)) == [300, 500]


@pytest.mark.parametrize("subtype", ["MPEG_LAYER_III", "VORBIS"])
def test_joining_does_not_lift_the_limit(tmp_path, monkeypatch, subtype):
    monkeypatch.setattr(files, "LONGEST_RECORDING", 1.5 * SECONDS / 3600)
    content = encoded(tone(300, 16_000), 16_000, subtype)
    assert pitches(*read(tmp_path, content)) == [300]
    with pytest.raises(KoefudeError, match="hours long"):
        read(tmp_path, content * 2)


WHOLE = [encoded(tone(300, 16_000)[:8000], 16_000, subtype) for subtype in ("MPEG_LAYER_III", "VORBIS", "OPUS")]
SCRAPS = st.builds(lambda content, start, end: content[start:end], st.sampled_from(WHOLE), *[st.integers(0, 4000)] * 2)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.sampled_from(WHOLE), st.lists(st.sampled_from(WHOLE) | SCRAPS | st.binary(), max_size=3))
def test_anything_joined_on_gives_numbers_or_one_line(tmp_path_factory, first, rest):
    try:
        samples, _ = read(tmp_path_factory.getbasetemp(), first + b"".join(rest))
    except KoefudeError as error:
        assert "\n" not in str(error)
    else:
        assert np.isfinite(samples).all()
        assert len(samples) >= 8000
