"""A words file of an earlier version is read as it is, and becomes version 3 at its first write."""

import contextlib
import os
import shutil
import sqlite3
from pathlib import Path

import pytest

from koefude.errors import KoefudeError
from koefude.language import PersonalWords, Phrase, Word
from koefude.language.personal import check_words_file
from koefude.storage import databases, spares
from koefude.storage.spares import spare_of, untold_restorations
from support.kills import exit_code, fork

SAMPLE = Path(__file__).parents[1] / "formats/words-1-used.sqlite"
COMMIT = [Phrase("雨だ。", "あめだ。", 0, 4)]


@pytest.fixture
def path(home):
    for each in (path := home / "words.sqlite", spare_of(path)):
        shutil.copyfile(SAMPLE, each)
    yield path
    untold_restorations()


def dump(path):
    with contextlib.closing(sqlite3.connect(path)) as database:
        return [*database.execute("PRAGMA user_version").fetchone(), *database.iterdump()]


def content(personal):
    snapshot = personal.snapshot()
    return personal.words(), snapshot.choices, [row for row in snapshot.phrases if "雨" not in row[1]]


def test_reading_changes_nothing_even_in_a_read_only_file(path):
    path.chmod(0o400)
    check_words_file()
    assert all(content(PersonalWords.open()))
    assert path.read_bytes() == spare_of(path).read_bytes() == SAMPLE.read_bytes()


def test_the_first_write_migrates_the_file_and_its_spare_and_a_reader_follows(path):
    reader, inode = PersonalWords.open(), spare_of(path).stat().st_ino
    before = content(reader)
    PersonalWords.open().remember(COMMIT, ())
    assert content(reader) == before and len(reader.snapshot().sentences) == 1
    assert dump(path)[0] == 3 and dump(spare_of(path)) == dump(path) and spare_of(path).stat().st_ino == inode
    path.write_bytes(b"")
    assert PersonalWords.open().snapshot().sentences == reader.snapshot().sentences


@pytest.mark.parametrize("version", [2, 3])
def test_a_later_versions_sample_keeps_its_words_and_takes_the_newest_parts_of_speech(home, version):
    personal = PersonalWords.open(shutil.copyfile(SAMPLE.with_name(f"words-{version}.sqlite"), home / "words.sqlite"))
    words = personal.words()
    assert words and dump(personal.path)[0] == version
    personal.add(word := Word("ぞい", "ぞい", "終助詞"))
    assert personal.words() == [*words, word] and dump(personal.path)[0] == 3


def test_a_failed_write_leaves_version_1(path, monkeypatch):
    monkeypatch.setattr(databases, "LARGEST_BYTES", path.stat().st_size)
    with pytest.raises(KoefudeError, match="may hold"):
        PersonalWords.open().remember(COMMIT, ())
    assert dump(path) == dump(spare_of(path)) and dump(path)[0] == 1


@pytest.mark.posix  # It forks.
@pytest.mark.parametrize(("commits", "version"), [(0, 1), (1, 3)])
def test_a_crash_before_either_commit_loses_nothing(path, commits, version):
    before = content(PersonalWords.open())

    def crash():
        execute, allowed = spares.RecordingConnection.execute, iter(range(commits))

        def until_commit(self, statement, *values):
            if statement == "COMMIT" and next(allowed, None) is None:
                os._exit(9)
            return execute(self, statement, *values)

        spares.RecordingConnection.execute = until_commit
        PersonalWords.open().remember(COMMIT, ())

    assert exit_code(fork(crash)) == 9
    personal = PersonalWords.open()
    assert content(personal) == before and not untold_restorations()
    assert (dump(path)[0], dump(spare_of(path))[0], len(personal.snapshot().sentences)) == (version, 1, commits)
    personal.add(Word("あ", "亜"))
    assert dump(path) == dump(spare_of(path))


@pytest.mark.parametrize("migrated", [False, True])
def test_a_spare_of_version_1_restores_its_file(path, migrated):
    before = content(PersonalWords.open())
    if migrated:
        PersonalWords.open().remember(COMMIT, ())
        shutil.copyfile(SAMPLE, spare_of(path))
    path.write_bytes(path.read_bytes()[:9000])
    assert content(PersonalWords.open()) == before and untold_restorations()
