"""Importing and exporting the user's words on the settings page."""

from PySide6.QtWidgets import QApplication, QListView

from koefude.language import PersonalWords, Word


def press(user, name):
    user.hear("@next")  # with no step before it, `yes` would only make the tags live
    user.step_to(name, lambda: user.hear("@next"))
    user.hear("@yes")


def test_a_voice_imports_a_list_and_is_told_what_was_guessed(user, home):
    (home / "documents").mkdir()
    (home / "documents" / "picture.png").touch()
    (home / "documents" / "names.csv").write_text("単語,読み,品詞\n声筆,こえふで,謎\n" + "所,btw\n" * 6, "cp932")
    user.send("settings")
    press(user, "Import words…")
    files = QApplication.activeModalWidget().findChild(QListView, "listView")
    user.until(lambda: files.model().rowCount(files.rootIndex()) == 1)
    for _ in range(20):
        if user.focus is not files:
            user.hear("@next")
    user.hear("@yes", "@yes")
    press(user, "Import")
    assert PersonalWords.open().words() == [Word("こえふで", "声筆")]
    for told in ("imported 1, already known 0, skipped 6", "unknown: 1 (謎)", "line 3", "Further notices: 2"):
        assert user.reads(told)


def test_a_voice_exports_for_atok_in_cp932_and_is_told_what_was_left_out(user, home):
    PersonalWords.open().add(Word("ゔぃぬ", "髙犬"), Word("よし", "𠮷"))
    user.send("settings")
    press(user, "Export my words…")
    press(user, "ATOK in Shift JIS")
    user.hear(*"てがみ", "@commit", "@yes")
    assert "う゛ぃぬ\t髙犬\t名詞\r\n" in (home / "documents" / "手紙.txt").read_bytes().decode("cp932")
    assert user.reads("exported 1 word") and user.reads("Left out 𠮷")
    assert user.highlighted() == "Export my words…"
    user.window.activateWindow()  # as a desktop does when a dialog closes
    user.until(lambda: not user.focus.visibleRegion().isEmpty())
