import os
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QLineEdit,
    QMenu,
    QProgressBar,
    QTextEdit,
    QWidget,
)

from koefude.dictation.commands import COMMANDS, Command, CommandRow, CommandTable
from koefude.errors import KoefudeError
from koefude.log import log_path
from koefude.storage.settings import load_settings
from koefude.voice import Voice
from koefude.voice.people import is_new_voice
from koefude_app.window.context import Preferences
from koefude_app.window.dictation.kana_table import KanaTable
from koefude_app.window.dictation.word_dialog import WordDialog
from koefude_app.window.main_window import MainWindow
from support.adapting import HeldAdaptation
from support.programs import PATIENCE
from support.sessions import small_voice

Key = Qt.Key
CONTROL = Qt.KeyboardModifier.ControlModifier
CONTROLS = (QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QProgressBar, QTextEdit)


def test_speech_stands_underlined_at_the_cursor_until_it_is_committed(user, qtbot):
    qtbot.keyClicks(user.editor, "a b")
    user.press(Key.Key_Left)
    user.mouth.say("てがみ")
    user.until(lambda: user.inline() == {2: "手紙"})
    assert {span.format.fontUnderline() for span in user.editor.document().firstBlock().layout().formats()} == {True}
    assert (user.editor.text(), user.learned()) == ("a b", [])
    user.press(Key.Key_Return)
    assert (user.editor.text(), user.inline(), user.learned()) == ("a 手紙b", {}, ["てがみ"])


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
    user.send("back")  # as if these had been on their way when it opened
    user.hear("@delete", "て", "@left")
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
    user.settle()
    user.press(Key.Key_Z, CONTROL)
    assert (user.editor.text(), user.learned()) == ("", ["てがみ"])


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
    for box, text in zip(dialog.findChildren(QLineEdit), ("手紙函", "てがみばこ"), strict=True):
        box.setText(text)
    dialog.accept()
    user.hear("て", "が")
    user.click("Action: 手紙函")
    assert user.inline() == {0: "手紙函"}


def test_dictation_goes_on_without_a_damaged_words_file(sit_down, tmp_path, home):
    (home / "words.sqlite").write_bytes(b"not a database" * 100)
    user = sit_down(small_voice(tmp_path / "me.koefude"))
    user.hear("て", "が", "み", "@commit")
    assert user.editor.text() == "手紙"
    assert user.reads("not in use")


def test_with_no_voice_it_offers_enrolment_and_then_counts_as_welcomed(sit_down, tmp_path):
    user = sit_down(Voice.open(tmp_path / "me.koefude", create=True))
    assert user.reads("You can dictate now")
    user.click("Enrol")
    assert (user.window.page, load_settings().welcomed) == ("guide", False)
    user.press(Key.Key_Escape)
    assert (user.focus, load_settings().welcomed) == (user.editor, True)


def test_a_first_start_that_was_broken_off_begins_again(tmp_path):
    (tmp_path / "damaged").write_bytes(b"not a voice")
    small_voice(tmp_path / "commands", ["@commit"])
    small_voice(tmp_path / "syllables", ["@commit", "か"])
    names = ("missing", "commands", "syllables", "damaged")
    assert [name for name in names if is_new_voice(tmp_path / name)] == ["missing", "commands"]


def test_the_status_line_tells_of_adapting_sleeping_and_the_count(user):
    HeldAdaptation(user.voice)
    user.send("method auto")
    user.until(lambda: user.reads("Adapting: 50 %"))
    user.hear(*"てがみ", "@commit", "@sleep", "て")
    assert user.reads("Characters: 2")
    assert user.reads("Asleep")
    user.click(user.window.context.strings.command(Command("wake")))
    assert user.reads("Listening")
    user.send("method icd")


def test_with_no_microphone_it_says_so_and_typing_works(sit_down):
    def unplugged():
        raise KoefudeError("No microphone was found.")

    user = sit_down(open_source=unplugged, language="ja")
    user.click("声の登録")
    user.press(Key.Key_A)
    assert user.reads("マイクが使えません")
    assert user.editor.text() == "a"


def test_a_new_look_and_language_keep_the_text_the_composition_and_the_undoing(user):
    user.hear(*"てがみ", "@commit", *"ほん")
    user.window.context.change_settings(look="dark", language="ja", text_percent=200)
    user.settle()
    assert user.reads("聞いています")
    assert (user.editor.text(), user.inline(), user.focus) == ("手紙", {2: "本"}, user.editor)
    user.hear("@commit", "@undo", "@undo")
    assert (user.editor.text(), user.learned()) == ("", [])


def test_the_card_marks_what_is_enrolled_and_leads_to_the_prompts(sit_down, tmp_path):
    user = sit_down(small_voice(tmp_path / "me.koefude", ["か", "@commit"]))
    user.press(Key.Key_F1)
    assert all(user.reads(command.word) for command in COMMANDS.spoken)
    assert user.reads("✓")
    user.click("Enrol the commands")
    assert (user.window.view.guide.topic, user.window.view.away) == ("commands", False)


def test_a_command_is_one_row_and_one_handler(sit_down, monkeypatch):
    row = CommandRow("ring", routes="window", caption="Ring", word="よびりん", keys="Ctrl+M", menus="first:99 bar.edit")
    rings, usual = [], MainWindow._own_handlers
    monkeypatch.setattr(MainWindow, "_own_handlers", lambda self: {**usual(self), "ring": lambda: rings.append(1)})
    user = sit_down(commands=CommandTable([*COMMANDS.rows, row]))
    user.hear("@yes")
    user.click("Action: Ring")
    [action] = [each for each in user.window.menuBar().findChildren(QAction) if each.text() == "Ring\tCtrl+M"]
    action.trigger()
    user.press(Key.Key_M, CONTROL)
    user.hear("@ring")
    assert len(rings) == 4
    user.send("card")
    assert all(map(user.reads, ("よびりん", "Ring", "Ctrl+M")))


def test_help_shows_where_the_log_is(user):
    [action] = [each for each in user.window.menuBar().findChildren(QAction) if each.text() == "Where the log is"]
    action.trigger()
    user.settle()
    assert user.reads(str(log_path()))


def test_the_menu_bar_opens_by_keyboard_while_composing(user):
    user.hear("て")
    user.until(user.window.isActiveWindow)
    user.press(Key.Key_D, Qt.KeyboardModifier.AltModifier)
    menu = QApplication.activePopupWidget()
    assert (menu.accessibleName(), user.editor.text()) == ("Dictate", "")
    menu.close()


def test_every_item_of_the_menu_bar_is_understood(user, monkeypatch):
    for method in ("prepare", "say"):  # or the call for help would ring on the developer's machine
        monkeypatch.setattr(f"koefude.speech.output.SpeechQueue.{method}", lambda *_, **__: None)
    user.hear(*"てがみ")

    def actions():
        """Afresh each time: PySide 6.8 drops its handles on them when a page that was navigated is closed."""
        return [action for menu in user.window.menuBar().findChildren(QMenu) for action in menu.actions()]

    for place in range(len(actions())):
        action = actions()[place]
        if action.text() and not action.menu() and not action.text().startswith(("Print", "Hear", "Read", "Quit")):
            action.trigger()
            user.settle()
            assert not user.reads("means nothing"), action.text()
            if dialog := QApplication.activeModalWidget():
                dialog.close()
            user.send("write")


@pytest.mark.parametrize(("language", "text_percent"), [("en", 100), ("ja", 200)])
def test_every_control_on_every_page_has_an_accessible_name_and_fits_a_small_screen(sit_down, language, text_percent):
    user = sit_down(language=language, text_percent=text_percent)

    def check():
        area = QApplication.activeModalWidget() or user.window
        controls = [each for each in area.findChildren(QWidget) if isinstance(each, CONTROLS) and each.isVisible()]
        assert controls
        assert [each for each in controls if not (each.accessibleName() or labelled_by_qt(each))] == []
        assert area.width() <= 1280
        assert area.height() <= 720

    user.hear("は/か:1", "し")
    while_writing = ("convert", "correct", "menu", "menu", "kana", "no", "add_word", "no", "replace", "ink")
    for line in (*while_writing, "card", "why", "about", "settings"):
        user.send(line)
        check()
    user.send("voices")
    for tab in [button for button in user.buttons() if button.isCheckable() and button.isEnabled()][:6]:
        tab.click()
        user.settle()
        check()
    user.send("enroll")
    check()


def labelled_by_qt(control):
    """Qt names the buttons of its own dialogs by their text."""
    return control.parent().inherits("QDialogButtonBox") and control.text()


@pytest.mark.linux
def test_reading_aloud_passes_text_only_as_input_and_is_not_heard(user, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "pyopenjtalk", None)
    user.editor.insertPlainText("--help $(手紙)")
    user.send("read")
    user.until(lambda: user.reads("no Japanese voice") and user.reads("Listening"))

    spoken, gate, program = tmp_path / "spoken", tmp_path / "gate", tmp_path / "spd-say"
    os.mkfifo(gate)
    program.write_text(
        '#!/bin/sh\n[ "$1" = --list-output-modules ] && echo OUTPUT MODULES espeak-ng && exit\n'
        f"/bin/cat > '{spoken}'\necho \"$@\" >> '{spoken}'\n/bin/cat '{gate}'\n"
    )
    program.chmod(0o755)
    user.send("read")
    user.hear("て")
    user.until(lambda: spoken.exists() and b"--pipe-mode" in spoken.read_bytes())
    assert (user.reads("Reading aloud"), user.inline()) == (True, {})
    gate.write_text("")
    user.until(lambda: user.reads("Listening"))
    assert spoken.read_text("utf-8") == " --help $(手紙)\n--output-module espeak-ng --language ja --wait --pipe-mode\n"


def test_damaged_settings_are_named_and_the_defaults_hold(qtbot, home):
    (home / "settings.json").write_text("{")
    preferences = Preferences()
    with qtbot.waitSignal(preferences.jobs.noticed, timeout=PATIENCE * 1000) as told:
        pass
    preferences.change(look="dark")
    preferences.jobs.close()
    assert "damaged" in told.args[0].detail
    assert (preferences.settings.look, (home / "settings.json").read_text()) == ("dark", "{")
