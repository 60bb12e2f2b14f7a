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
