import pytest

from koefude.dictation.events import Heard
from koefude.dictation.transcript import transcribe
from koefude.language import Converter
from koefude.recognition.candidates import Ranking
from support.sessions import heard_as, sound_of


def test_each_commit_gives_a_line_and_so_does_the_end():
    script = ["@commit", "て", "が", "み", "ぬ", "@delete", "@save", "@commit", "@commit", "わ", "た", "し"]
    lines = list(transcribe(map(heard_as, script), Converter()))
    assert [(line.text, line.reading) for line in lines] == [("手紙", "てがみ"), ("私", "わたし")]
    assert sum(len(line.heard) for line in lines) == len(script)


def test_a_line_comes_before_the_next_sound_is_asked_for():
    sounds = map(heard_as, ["て", "が", "み", "@commit", "あ"])
    assert next(transcribe(sounds, Converter())).text == "手紙"
    assert len(list(sounds)) == 1


def test_ignored_sounds_give_no_line():
    assert list(transcribe([Heard(sound_of("あ"), Ranking())], Converter())) == []


def test_spoken_marks_are_written_and_a_line_is_the_context_of_the_next():
    script = ["て", "が", "み", "@comma", "3", "@commit", "こ", "@period"]
    assert [line.text for line in transcribe(map(heard_as, script), Converter())] == ["手紙、3", "個。"]


SENTENCES = "わたしわこえでてがみおかきますあしたわあめがふるそおですえきまであるいていきました"


def shorten(monkeypatch, longest):
    for name, sounds in {"_MOST_OPEN": longest, "_KEPT": longest // 2, "_MOST_HELD": 4 * longest}.items():
        monkeypatch.setattr(f"koefude.dictation.transcript.{name}", sounds)


@pytest.mark.parametrize("longest", [24, 31, 40])
def test_speech_with_no_commit_is_settled_in_parts_that_leave_no_seam(monkeypatch, longest):
    heard = [heard_as(label) for label in SENTENCES * 4]
    [whole] = transcribe(heard, Converter())
    shorten(monkeypatch, longest)
    parts = list(transcribe(heard, Converter()))
    assert "".join(part.text for part in parts) == whole.text
    assert "".join(part.reading for part in parts) == whole.reading
    assert [sound for part in parts for sound in part.heard] == heard
    assert max(len(part.heard) for part in parts) <= longest


def test_undo_reaches_over_a_seam(monkeypatch):
    heard = [heard_as(label) for label in [*SENTENCES[:25], *["@undo"] * 3]]
    [whole] = transcribe(heard, Converter())
    shorten(monkeypatch, 24)
    first, second = transcribe(heard, Converter())
    assert first.text + second.text == whole.text


def test_commands_alone_are_not_held_for_ever(monkeypatch):
    shorten(monkeypatch, 4)
    assert [len(part.heard) for part in transcribe([heard_as("@undo")] * 32, Converter())] == [16, 16]
