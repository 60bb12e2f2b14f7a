import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLabel, QLineEdit, QMessageBox, QProgressBar

from koefude.dictation.commands import Command
from koefude.dictation.session import Session
from koefude.errors import KoefudeError
from koefude.voice import Voice
from koefude_app.window.kana_table import KanaTable
from koefude_app.window.main_window import MainWindow
from koefude_app.window.method_chooser import MethodChooser
from koefude_app.window.strings import Strings
from koefude_app.window.theme import Theme
from koefude_app.window.waveform import Waveform
from koefude_app.window.word_dialog import WordDialog
from support.adapting import HeldAdaptation
from support.programs import PATIENCE
from support.sessions import Mouth, heard_as, small_voice

Key, Answer = Qt.Key, QMessageBox.StandardButton
CONTROL = Qt.KeyboardModifier.ControlModifier


class User:
    def __init__(self, qtbot, voice, open_source=None, language="en"):
        self.qtbot, self.voice, self.mouth = qtbot, voice, Mouth()
        source = open_source or (lambda: self.mouth)
        self.window = MainWindow(lambda report: Session(lambda: voice, source, report), Strings(language), Theme())
        self.editor = self.window.editor
        self.window.show()
        self.window.session.send(Command("listen"))
        self.settle()

    def settle(self):
        for _ in range(3):  # a command may go to the session, to the window and back
            self.window.session.wait()
            QApplication.processEvents()

    def hear(self, *rankings):
        for ranking in rankings:
            self.window.session.hear(heard_as(ranking))
        self.settle()

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(self.window.focusWidget(), key, modifier)
        self.settle()

    def buttons(self):
        return [button for button in self.window.findChildren(QAbstractButton) if button.isVisible()]

    def click(self, name):
        button = next(button for button in self.buttons() if button.accessibleName().startswith(name))
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        self.settle()

    def choose(self, method):
        chooser = self.window.findChild(MethodChooser)
        chooser.activated.emit(chooser.findData(method))
        self.settle()

    def reads(self, words):
        return any(words in label.text() for label in self.window.findChildren(QLabel) if label.isVisible())

    def inline(self):
        """The composition as the editor has it, by the position at which it stands."""
        blocks = map(self.editor.document().findBlockByNumber, range(self.editor.document().blockCount()))
        layouts = [(block.position(), block.layout()) for block in blocks]
        return {
            at + each.preeditAreaPosition(): each.preeditAreaText() for at, each in layouts if each.preeditAreaText()
        }

    def learned(self):
        return ["".join(entry.label for entry in lesson.entries) for lesson in self.voice.lessons()[1:]]

    def close(self, answer):
        QTimer.singleShot(0, lambda: QApplication.activeModalWidget().button(answer).click())
        self.window.close()
        self.settle()


@pytest.fixture
def sit_down(qtbot):
    users = []
    yield lambda *args, **named: users.append(User(qtbot, *args, **named)) or users[-1]
    for user in users:
        user.window.session.close()
        user.window.hide()
        user.window.deleteLater()


@pytest.fixture
def user(sit_down, tmp_path):
    return sit_down(small_voice(tmp_path / "me.koefude"))


def test_speech_stands_underlined_at_the_cursor_until_it_is_committed(user, qtbot):
    qtbot.keyClicks(user.editor, "a b")
    user.press(Key.Key_Left)
    user.mouth.say("てがみ")
    qtbot.waitUntil(lambda: user.inline() == {2: "手紙"}, timeout=PATIENCE * 1000)
    assert all(span.format.fontUnderline() for span in user.editor.document().firstBlock().layout().formats())
    assert (user.editor.text(), user.learned()) == ("a b", [])
    curve = user.window.findChild(Waveform).curve
    qtbot.waitUntil(lambda: curve.yData is not None and curve.yData.max(initial=0) > 0.2, timeout=PATIENCE * 1000)
    user.press(Key.Key_Return)
    assert (user.editor.text(), user.inline(), user.learned()) == ("a 手紙b", {}, ["てがみ"])


def test_clicks_correct_sounds_and_the_commit_teaches_them(user):
    user.hear("か/は:30", "て")
    user.click("Sound 1, candidate は")
    user.click("Sound 2: て")
    user.click("し")
    assert user.learned() == []
    user.click("Phrase 1")
    first = user.window.view.composition.text
    user.click("Spelling 2")
    second = user.window.view.composition.text
    user.click("Commit")
    assert user.editor.text() == second != first
    assert user.learned() == ["はし"]


def test_the_kana_table_works_by_keyboard(user, qtbot):
    user.hear("み")
    user.press(Key.Key_Left)
    user.press(Key.Key_F5)
    table = user.window.findChild(KanaTable)
    for key in (Key.Key_Right, Key.Key_Down, Key.Key_Space):
        qtbot.keyClick(table.focusWidget(), key)
    user.settle()
    assert user.window.view.composition.sounds[0].said == "る"


def test_the_kana_table_leaves_a_later_composition_alone(user):
    user.hear("み", "@left", "@kana")
    user.hear("@commit", "て")
    user.click("る")
    assert user.window.view.composition.sounds[0].said == "て"


def test_undo_takes_back_typing_and_commits_one_by_one_with_their_learning(user, qtbot):
    qtbot.keyClicks(user.editor, "a")
    for word in ("てがみ", "ほん"):
        user.hear(*word)
        user.press(Key.Key_Enter, Qt.KeyboardModifier.KeypadModifier)
    qtbot.keyClicks(user.editor, "z")
    for text, learned in [("a手紙本", ["てがみ", "ほん"]), ("a手紙", ["てがみ"]), ("a", []), ("", [])]:
        user.press(Key.Key_Z, CONTROL)
        assert (user.editor.text(), user.learned()) == (text, learned)


def test_editing_and_opening_unteach_nothing(user, tmp_path):
    user.hear(*"てがみ", "@commit")
    user.press(Key.Key_Backspace)
    assert user.editor.text() == "手"
    user.window.open_document(tmp_path / "new.txt")
    user.press(Key.Key_Z, CONTROL)
    assert (user.editor.text(), user.learned()) == ("", ["てがみ"])


def test_a_stray_sound_deletes_no_selection_and_the_composition_follows_the_cursor(user, qtbot):
    user.editor.load("one\ntwo")
    user.editor.selectAll()
    user.hear(*"てがみ")
    assert (user.editor.text(), user.inline(), user.window.isWindowModified()) == ("one\ntwo", {7: "手紙"}, False)
    qtbot.mouseClick(user.editor.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(2, 10))
    assert user.inline() == {0: "手紙"}


def test_the_system_input_method_still_works(user):
    user.hear(*"てがみ")
    QApplication.sendEvent(user.editor, QInputMethodEvent("ねこ", []))
    assert user.inline() == {0: "ねこ"}
    done = QInputMethodEvent()
    done.setCommitString("猫")
    QApplication.sendEvent(user.editor, done)
    assert (user.editor.text(), user.inline()) == ("猫", {1: "手紙"})


@pytest.mark.parametrize(
    ("before", "added", "after"),
    [
        ("<b>&\u00a0\n".encode(), "。", "<b>&\u00a0\n。".encode()),
        ("こんにちは\r\n".encode("cp932"), "。", "こんにちは\r\n。".encode("cp932")),
        ("こんにちは".encode("cp932"), "😀", "こんにちは😀".encode()),
        ("こんにちは".encode("utf-16"), "。", "こんにちは。".encode("utf-16")),
    ],
)
def test_saving_commits_and_keeps_the_form_of_the_file(user, tmp_path, monkeypatch, before, added, after):
    path = tmp_path / "letter.txt"
    path.write_bytes(before)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    user.press(Key.Key_O, CONTROL)
    user.hear(added)
    user.press(Key.Key_S, CONTROL)
    assert path.read_bytes() == after
    assert user.window.close()


def test_a_file_that_cannot_be_opened_leaves_the_document_alone(user, tmp_path):
    user.editor.load("kept")
    user.window.open_document(tmp_path)
    assert user.reads("can't be opened")
    assert user.editor.text() == "kept"


def test_closing_asks_and_stays_open_until_the_text_is_safe(user, tmp_path, monkeypatch):
    user.hear(*"てがみ")
    user.close(Answer.Cancel)
    assert user.window.isVisible()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(user.voice.path / "under a file.txt"), ""))
    user.close(Answer.Save)
    assert user.reads("was not saved")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "letter.txt"), ""))
    user.close(Answer.Save)
    assert (user.window.isVisible(), (tmp_path / "letter.txt").read_text("utf-8")) == (False, "手紙")


def test_text_can_be_discarded(user):
    user.press(Key.Key_A)
    user.close(Answer.Discard)
    assert not user.window.isVisible()


def test_with_no_voice_it_offers_enrolment_whose_prompts_advance(sit_down, tmp_path, qtbot):
    user = sit_down(Voice.open(tmp_path / "me.koefude", create=True))
    assert user.reads("You can dictate now")
    user.choose("icd")
    assert user.reads("doesn't know your voice")
    user.click("Enrol")
    assert user.reads("0 of 204")
    user.mouth.say("あい")
    qtbot.waitUntil(lambda: user.reads("2 of 204"), timeout=PATIENCE * 1000)
    user.press(Key.Key_Escape)
    assert [take.label for take in user.voice.takes()] == [*"あい"]
    assert user.window.focusWidget() is user.editor
    assert not user.reads("doesn't know your voice")


def test_choosing_auto_adapts_in_sight_while_dictation_goes_on(user, qtbot):
    held = HeldAdaptation(user.voice)
    user.choose("auto")
    qtbot.waitUntil(lambda: user.reads("Adapting to your voice: 50 %"), timeout=PATIENCE * 1000)
    user.hear(*"てがみ", "@commit")
    assert (user.editor.text(), user.learned(), user.voice.settings.method) == ("手紙", ["てがみ"], "auto")
    user.choose("icd")
    qtbot.waitUntil(lambda: not user.reads("Adapting"), timeout=PATIENCE * 1000)
    assert (held.outcomes, user.window.findChild(MethodChooser).currentData()) == (["abandoned"], "icd")


def test_with_no_microphone_it_says_so_and_typing_works(sit_down, tmp_path):
    def unplugged():
        raise KoefudeError("No microphone was found.")

    user = sit_down(small_voice(tmp_path / "me.koefude"), unplugged, language="ja")
    user.click("声の登録")
    user.press(Key.Key_A)
    assert user.reads("マイクが使えません")
    assert user.editor.text() == "a"
    assert not any(button.isChecked() for button in user.buttons())


def test_every_control_has_an_accessible_name(user):
    user.hear("は/か:1", "し", "@convert")
    controls = [*user.buttons(), user.editor, user.window.findChild(Waveform), user.window.findChild(QProgressBar)]
    controls.append(user.window.findChild(MethodChooser))
    user.click("Enrol")
    assert [control for control in controls + user.buttons() if not control.accessibleName()] == []


def test_a_commit_is_reopened_only_from_its_end_and_otherwise_the_key_deletes_a_word(user, qtbot):
    user.hear("て", "が", "み")
    user.press(Key.Key_Return)
    user.press(Key.Key_Backspace, CONTROL)
    assert (user.editor.text(), user.inline(), user.learned()) == ("", {0: "手紙"}, [])
    user.press(Key.Key_Return)
    qtbot.keyClicks(user.editor, " abc")
    user.press(Key.Key_Backspace, CONTROL)
    assert (user.editor.text(), user.inline(), user.learned()) == ("手紙 ", {}, ["てがみ"])


def test_the_editor_gives_the_context_and_typed_keys_join_the_composition(user, qtbot):
    qtbot.keyClicks(user.editor, "3")
    user.hear("こ")
    qtbot.keyClicks(user.editor, ",ok")
    user.press(Key.Key_Return, Qt.KeyboardModifier.ShiftModifier)
    assert user.inline() == {1: "個、ok↵"}
    user.press(Key.Key_Return)
    assert user.editor.text() == "3個、ok\n"


def test_a_word_from_the_dialog_is_offered_as_a_completion(user):
    user.press(Key.Key_D, CONTROL)
    dialog = user.window.findChild(WordDialog)
    for box, text in zip(dialog.findChildren(QLineEdit), ("てがみばこ", "手紙函"), strict=True):
        box.setText(text)
    dialog.accept()
    user.hear("て", "が")
    user.click("Completion 1: 手紙函")
    assert user.inline() == {0: "手紙函"}


def test_dictation_goes_on_without_a_damaged_words_file(sit_down, tmp_path, home):
    (home / "words.sqlite").write_bytes(b"not a database" * 100)
    user = sit_down(small_voice(tmp_path / "me.koefude"))
    user.hear("て", "が", "み", "@commit")
    assert user.editor.text() == "手紙"
    assert user.reads("not in use")
