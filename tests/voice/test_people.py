import os

import pytest

from koefude.errors import KoefudeError
from koefude.voice import Voice, people
from koefude.voice.people import default_voice_path
from support.sounds import takes


@pytest.fixture
def me():
    voice = Voice.open(default_voice_path(), create=True)
    voice.enroll(takes("あし"))
    return voice


def names(current):
    return [person.name for person in people.list_people(current)]


def test_any_name_will_do_and_a_taken_one_is_numbered(me, home):
    paths = [people.new_voice("../<b>&") for _ in range(2)]
    assert names(me.path) == ["../<b>&", "../<b>& 2", "me"]
    assert {path.parent for path in paths} == {home / "voices"}


def test_an_exported_voice_comes_back_whole_and_replaces_nothing(me, tmp_path):
    people.export_voice(me.path, tmp_path / "copy.koefude")
    back = Voice.open(people.import_voice(tmp_path / "copy.koefude"))
    back.check()
    assert (back.summary(), back.lessons()) == (me.summary(), me.lessons())
    assert names(me.path) == ["me", "me 2"]
    assert os.name == "nt" or not (tmp_path / "copy.koefude").stat().st_mode & 0o077


def test_an_export_never_overwrites_someone(me):
    other = people.new_voice("other")
    for target in (me.path, other):
        with pytest.raises(KoefudeError, match="another name"):
            people.export_voice(me.path, target)
    assert names(me.path) == ["me", "other"]


def test_what_is_no_voice_is_neither_imported_nor_deleted(me, tmp_path):
    letter = tmp_path / "letter.txt"
    letter.write_text("こんにちは" * 50, "utf-8")
    for act in (people.import_voice, people.delete_voice):
        with pytest.raises(KoefudeError, match="not a voice"):
            act(letter)
    assert letter.exists() and names(me.path) == ["me"]


def test_a_broken_voice_is_listed_and_can_be_deleted_but_succeeds_nobody(me):
    broken = me.path.with_stem("broken")
    broken.write_text("x" * 200)
    assert [bool(person.problem) for person in people.list_people(me.path)] == [True, False]
    assert people.successor(broken, "new") == me.path
    assert Voice.open(people.successor(me.path, "new")).settings.name == "new"
    people.delete_voice(broken)
    assert names(me.path) == ["me", "new"]


def test_removing_takes_is_a_lesson_that_can_be_undone_after_later_ones(me):
    before = [take.id for take in me.takes()]
    lesson = me.remove_takes(before[:2])
    assert [take.id for take in me.takes()] == before[2:] and me.lessons()[-1] == lesson
    with pytest.raises(KoefudeError, match="no such take"):
        me.remove_takes(before[1:3])
    me.enroll(takes("う", seeds=[0]))
    me.undo(lesson.id)
    assert [take.id for take in me.takes()][:-1] == before
