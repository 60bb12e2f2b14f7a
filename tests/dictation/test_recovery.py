import errno
import json
import os
import stat
import zlib
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from koefude.dictation.composition import Composition
from koefude.dictation.composition.draft import Draft
from koefude.dictation.recovery.leftovers import find_leftover
from koefude.dictation.recovery.record import HEADING, read_record
from koefude.dictation.recovery.recorder import Change, UnsavedRecorder
from koefude.dictation.recovery.work import Block, Origin
from koefude.errors import KoefudeError
from koefude.language import Converter

SAMPLE = Path(__file__).parents[1] / "formats" / "text-1.unsaved"
seeded = settings(derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])


def change(*texts, head=0, tail=0, is_saved=False):
    return Change(head, tail, lambda: [Block(((text, ()),)) for text in texts], is_saved, Origin(), Draft())


def texts_of(work):
    return [block.runs[0][0] for block in work.blocks]


def kept(folder, *changes, notice=pytest.fail):
    recorder = UnsavedRecorder(folder, notice)
    for each in changes:
        recorder.keep(each)
    recorder.wait()
    return recorder


def only_record(folder):
    [path] = folder.glob("*.unsaved")
    return path


def test_version_1_is_read():
    work, composition = read_record(SAMPLE), Composition(Converter())
    composition.restore(work.draft)
    assert work.blocks == (Block((("題", ("bold",)),), 1, "center"), Block((("本文です", ()),), listed="bullet"))
    assert work.origin == Origin("手紙.txt", (12, 34), "cp932", False, "\r\n")
    view = composition.view()
    assert view.text == "ハシ。"
    assert [candidate.label for candidate in view.sounds[1].candidates] == ["ひ", "し"]
    assert [(sound.fixed, sound.has_audio) for sound in view.sounds[:2]] == [(False, False), (True, False)]


def test_a_record_cut_anywhere_holds_an_earlier_whole_state(tmp_path):
    kept(tmp_path, change("一", "三"), change("二", head=1, tail=1), change(tail=2)).close()
    path, seen = only_record(tmp_path), []
    content = path.read_bytes()
    for length in range(content.index(b"\n", len(HEADING)) + 1, len(content) + 1):
        path.write_bytes(content[:length])
        seen.append("".join(texts_of(read_record(path))))
    assert list(dict.fromkeys(seen)) == ["一三", "一二三", "二三"]


def test_a_small_change_to_a_long_document_writes_little_and_the_record_stays_small(tmp_path):
    recorder = kept(tmp_path, change(*["あ" * 200] * 500))
    size = only_record(tmp_path).stat().st_size
    recorder.keep(change("い", head=250, tail=249))
    recorder.wait()
    assert only_record(tmp_path).stat().st_size - size < 200
    for _ in range(20):
        recorder.keep(change(*["う" * 200] * 500))
    recorder.close()
    assert only_record(tmp_path).stat().st_size < 8 * size
    assert texts_of(read_record(only_record(tmp_path))) == ["う" * 200] * 500


def test_a_record_is_private_and_its_owners_alone_and_goes_on_saving(tmp_path):
    recorder = kept(tmp_path, change("一"))
    assert os.name == "nt" or stat.S_IMODE(only_record(tmp_path).stat().st_mode) == 0o600
    assert find_leftover(tmp_path, pytest.fail) is None
    kept(tmp_path, change("二")).close(discard=True)
    assert texts_of(read_record(only_record(tmp_path))) == ["一"]
    recorder.keep(change(head=1, is_saved=True))
    recorder.close()
    assert list(tmp_path.iterdir()) == []


def test_a_full_disk_gives_one_notice_and_spares_the_restored_record_until_there_is_room(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    kept(tmp_path, change("一")).close()
    leftover, notices = find_leftover(tmp_path, pytest.fail), []
    recorder = kept(tmp_path, change("一"), notice=notices.append)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        recorder.keep(change("二", head=1), leftover.claim)
        recorder.keep(change("三", head=2))
        recorder.wait()
    assert len(notices) == 1 and "No space" in notices[0]
    assert leftover.claim.path.exists()
    recorder.keep(change(head=3))
    recorder.close()
    assert texts_of(read_record(only_record(tmp_path))) == ["一", "二", "三"]


def test_a_folder_that_cannot_be_made_gives_one_notice(tmp_path):
    (tmp_path / "file").touch()
    folder, notices = tmp_path / "file" / "unsaved", []
    assert find_leftover(folder, pytest.fail) is None
    kept(folder, change("一"), change("二"), notice=notices.append).close()
    assert len(notices) == 1


@seeded
@given(st.sampled_from([b"", HEADING, b"koefude unsaved 3\n", SAMPLE.read_bytes()]), st.binary())
def test_arbitrary_bytes_are_named_and_left_alone(tmp_path, start, rest):
    path, notices = tmp_path / "a.unsaved", []
    path.write_bytes(content := start + rest + b"\n")
    assert find_leftover(tmp_path, notices.append) is None
    assert len(notices) == 1 and "\n" not in notices[0]
    assert ("newer" in notices[0]) == start.startswith(b"koefude unsaved 3")
    assert path.read_bytes() == content


@settings(seeded, max_examples=200)
@given(st.data())
def test_any_value_in_any_place_is_refused_or_can_be_restored(tmp_path, data):
    heading, first, *_ = SAMPLE.read_bytes().splitlines()
    holder = whole = json.loads(first[9:])
    key = data.draw(st.sampled_from(sorted(whole)))
    while isinstance(holder[key], list) and holder[key] and data.draw(st.integers(0, 5)):
        holder, key = holder[key], data.draw(st.integers(0, len(holder[key]) - 1))
    holder[key] = data.draw(st.none() | st.integers() | st.floats() | st.text() | st.just([]))
    text, path = json.dumps(whole).encode(), tmp_path / "a.unsaved"
    path.write_bytes(b"%s\n%08x %s\n" % (heading, zlib.crc32(text), text))
    try:
        draft = read_record(path).draft
    except KoefudeError as error:
        assert "damaged" in str(error)
    else:
        composition = Composition(Converter())
        composition.restore(draft)
        assert len(composition.view().sounds) == len(draft.slots)


def test_only_a_composition_is_kept_beside_a_saved_document(tmp_path):
    kept(tmp_path, replace(change("一", is_saved=True), draft=read_record(SAMPLE).draft)).close()
    work = read_record(only_record(tmp_path))
    assert (work.blocks, len(work.draft.slots)) == ((), 3)
