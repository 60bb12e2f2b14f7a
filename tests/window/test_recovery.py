"""What a crash leaves, and the offer at the next start."""

import errno
import os
import random
import signal
from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QApplication

from koefude.dictation.recovery.leftovers import unsaved_folder
from koefude.dictation.recovery.record import read_record
from koefude.storage.settings import change_settings
from koefude.voice.people import default_voice_path
from koefude_app.window import main_window
from koefude_app.window.document import formatting
from koefude_app.window.main import catching_termination
from support.programs import PATIENCE, wait_until
from support.real_window import real_window
from support.sessions import small_voice
from support.speech import in_room, syllable


@pytest.fixture
def start(sit_down, tmp_path):
    voice = small_voice(tmp_path / "me.koefude")

    def start(document=None, first=None, **settings):
        user = sit_down(voice, **settings)
        if document:
            user.window.open_document(document)
        if first:
            user.send(first)
        user.window.keep_unsaved(unsaved_folder())
        user.settle()
        return user

    return start


def crash(user):
    """As far as the record goes: nobody is asked, and nothing is saved."""
    user.window.release()
    if dialog := QApplication.activeModalWidget():
        dialog.hide()
    user.window.hide()


def records():
    return sorted(unsaved_folder().glob("*.unsaved"))


def leave_text(start, document=None):
    user = start(document)
    user.send("type ABC")
    user.send("commit")
    crash(user)


def paragraphs(user):
    return formatting.read(user.window.document.content)


def test_the_document_and_composition_return_as_they_were_even_after_a_second_crash(start):
    user = start()
    for line in ("heading 1", "type 題", "new_line", "commit", "list bullet", "bold", "type AB", "commit", "left"):
        user.send(line)
    user.hear("は/わ:0.2", "ひ/し:0.4|ち:2", "か/が:0.1")
    for line in ("fix 2 し", "phrase 1", "katakana", "unfocus"):
        user.send(line)
    written, before, inline = paragraphs(user), user.window.view.composition, user.inline()
    for _ in range(2):
        crash(user)
        user = start()
        user.press(Qt.Key.Key_Return)
        after = user.window.view.composition
        assert (paragraphs(user), after.phrases, user.inline()) == (written, before.phrases, inline)
        assert [(s.candidates, s.fixed) for s in after.sounds] == [(s.candidates, s.fixed) for s in before.sounds]
        assert user.window.isWindowModified()
    user.send("fix 3 が")
    assert len(user.window.view.composition.sounds[2].candidates) == 2
    user.send("save")
    user.until(lambda: not records())
    assert user.learned() == []


def test_a_commit_is_in_every_state_of_the_record_exactly_once(start, tmp_path):
    user = start()
    user.send("type ABC")
    user.send("commit")
    crash(user)
    lines, path, places = records()[0].read_bytes().splitlines(keepends=True), tmp_path / "cut", []
    for count in range(2, len(lines) + 1):
        path.write_bytes(b"".join(lines[:count]))
        work = read_record(path)
        places.append(("".join(text for block in work.blocks for text, _ in block.runs), len(work.draft.slots)))
    assert list(dict.fromkeys(places)) == [("", 3), ("ABC", 0)]


def test_the_record_follows_any_editing(start, tmp_path):
    path, chance = tmp_path / "long.txt", random.Random(1)
    path.write_text("一行目\n" * 50 + "𠮷野家。" * 500, "utf-8")
    user = start(path)
    handlers = user.window.workspace.pane.handlers
    edits = [user.editor.take_back, user.editor.do_again, user.editor.delete_back, handlers["bold"]]
    edits += [lambda: handlers["list"]("number"), lambda: handlers["heading"](2), lambda: handlers["align"]("right")]
    edits += [lambda: user.editor.insertPlainText("あ\nい\n"), lambda: user.editor.insertPlainText("う")]
    for _ in range(150):
        cursor = user.editor.textCursor()
        cursor.setPosition(0)
        cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, n=chance.randrange(300))
        cursor.movePosition(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor, chance.choice([0, 0, 9]))
        user.editor.setTextCursor(cursor)
        chance.choice(edits)()
        if chance.random() < 0.5:
            user.window._recovery._keep()
    user.editor.moveCursor(QTextCursor.MoveOperation.End)
    user.send("left")
    user.send("type X")
    user.send("commit")
    written = paragraphs(user)
    crash(user)
    user = start()
    user.hear("@yes")
    assert paragraphs(user) == written
    user.send("delete")
    assert "X" not in user.editor.text()


def test_escape_keeps_the_offer_and_a_switch_can_throw_it_away(start):
    leave_text(start)
    user = start()
    user.press(Qt.Key.Key_Escape)
    assert user.window.close() and len(records()) == 1
    user = start(scanning=True)
    assert user.highlighted() == "Restore"
    user.step_to("Throw it away", user.scan)
    user.press(Qt.Key.Key_Space)
    assert list(unsaved_folder().iterdir()) == [] and user.editor.text() == ""


def test_a_second_window_is_offered_nothing_and_not_saving_leaves_nothing(start):
    first = start()
    first.send("type A")
    first.until(lambda: bool(records()))
    second = start()
    assert QApplication.activeModalWidget() is None
    assert second.window.close() and len(records()) == 1
    first.send("quit")
    first.click("Don't save")
    assert records() == []


def test_the_offer_waits_for_the_guide(start):
    leave_text(start)
    user = start(first="enroll")
    assert user.window.view.guide and QApplication.activeModalWidget() is None
    user.send("enroll")
    user.click("Restore")
    assert user.editor.text() == "ABC"


@pytest.mark.parametrize("answer", [None, "Save a copy", "Overwrite"])
def test_a_file_keeps_its_form_and_is_not_overwritten_unasked_if_it_has_changed(start, tmp_path, answer):
    path, original = tmp_path / "手紙.txt", "拝啓、お元気ですか。\r\n".encode("cp932")
    path.write_bytes(original)
    leave_text(start, path)
    if answer:
        path.write_bytes(b"newer")
    user = start(path)
    user.click("Restore")
    user.send("save")
    if answer:
        assert path.read_bytes() == b"newer"
        user.click(answer)
    assert user.window.document.path.read_bytes() == original + b"ABC"
    assert (path.read_bytes() == b"newer") == (answer == "Save a copy")


def test_a_damaged_record_is_named(start):
    unsaved_folder().mkdir()
    (unsaved_folder() / "a.unsaved").write_bytes(b"\xff\0")
    assert start().reads("can't be restored")
    assert records()[0].read_bytes() == b"\xff\0"


def test_a_failed_save_or_export_leaves_the_file_whole_and_the_text_on_record(start, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (folder := tmp_path / "letters").mkdir()
    (path := folder / "a.txt").write_bytes(b"old")
    user = start(path)
    user.send("type ABC")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        user.send("save")
        user.send("export docx")
        user.press(Qt.Key.Key_Return)
    assert list(folder.iterdir()) == [path] and path.read_bytes() == b"old"
    assert user.window.isWindowModified()
    crash(user)
    assert read_record(records()[0]).blocks[0].runs == (("oldABC", ()),)


def begin_a_syllable(user):
    """Returns the rest of its audio."""
    samples = in_room([syllable("は", seed=2)])
    middle = int(abs(samples).argmax())
    user.mouth.feed(samples[:middle])
    user.until(lambda: user.window.session.is_hearing)
    return samples[middle:]


def test_closing_waits_for_a_syllable_that_is_under_way_and_asks_about_it(start, monkeypatch):
    waits = []  # the test says when the wait is over, so that a slow machine has time to hear

    def single_shot(milliseconds, owner, call):
        return waits.append(call) if milliseconds else QTimer.singleShot(0, owner, call)

    monkeypatch.setattr(main_window, "QTimer", SimpleNamespace(singleShot=single_shot))
    user = start()
    rest = begin_a_syllable(user)
    assert not user.window.close() and QApplication.activeModalWidget() is None
    user.mouth.feed(rest)
    user.until(lambda: user.window.view.composition.reading == "は")
    user.settle()
    waits.pop()()
    user.until(lambda: QApplication.activeModalWidget() is not None)
    assert user.window.isVisible()


def test_a_request_to_terminate_asks_nothing_and_keeps_the_last_keystroke(start, monkeypatch):
    user, usual, statuses = start(), signal.getsignal(signal.SIGTERM), []
    monkeypatch.setattr(QApplication, "exit", statuses.append)  # the real one would end every later test's loop too
    with catching_termination():
        user.editor.insertPlainText("x")
        signal.raise_signal(signal.SIGTERM)
        user.until(lambda: 0 in statuses)
    user.window.release()
    assert QApplication.activeModalWidget() is None and user.mouth.feed is None
    assert read_record(records()[0]).blocks[0].runs == (("x", ()),)
    assert signal.getsignal(signal.SIGTERM) == usual


def test_the_real_window_is_killed_and_restores_what_was_typed(xvfb, tmp_path):
    small_voice(default_voice_path())
    change_settings(welcomed=True, microphone="none by this name")
    letter = tmp_path / "letter.txt"
    with real_window([letter], xvfb.env, tmp_path) as window:
        window.until(lambda screen: screen["ready"] and screen["path"])
        window.press("x")
        window.until(lambda screen: screen["text"] == "x")
        wait_until(records, window.process, window.log)
        window.process.kill()
        window.process.wait(PATIENCE)
    with real_window([], xvfb.env, tmp_path) as window:
        window.until(lambda screen: screen["ready"])  # the answers move when they get their tags
        window.click("Restore")
        screen = window.until(lambda screen: screen["text"] == "x" and screen["modified"])
        window.process.terminate()
        status = window.process.wait(PATIENCE)
        assert records() and (status == 0 or os.name == "nt")  # there, terminating is killing
    assert screen["path"] == str(letter) and not letter.exists()
    assert "Traceback" not in window.log.read_text("utf-8")
