"""Opens and saves the editor's text, asking the user where that is needed."""

import dataclasses
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox

from koefude.dictation.views import Notice
from koefude.errors import KoefudeError
from koefude.saving import save_bytes
from koefude.textfiles import TextFile, read_text
from koefude_app.window.editor import Editor
from koefude_app.window.strings import Strings

Answer = QMessageBox.StandardButton


class DocumentFile:
    def __init__(self, editor: Editor, strings: Strings, notify: Callable[[Notice], None]) -> None:
        self.path: Path | None = None
        self._form = TextFile("")  # how the file was encoded
        self._editor, self._strings, self._notify = editor, strings, notify

    def open(self, path: Path) -> bool:
        """A path with no file yet is a new document. On failure, the present document stays."""
        try:
            content = read_text(path) if path.exists() else TextFile("")
        except (KoefudeError, OSError) as error:
            self._notify(Notice("cannot_open", str(error)))
            return False
        self.path, self._form = path, dataclasses.replace(content, text="")
        self._editor.load(content.text)
        return True

    def choose_and_open(self) -> bool:
        folder = str(self.path.parent) if self.path else ""
        name, _ = QFileDialog.getOpenFileName(
            self._editor, self._strings("command.open"), folder, self._strings("files.text")
        )
        return bool(name) and self.open(Path(name))

    def save(self) -> bool:
        return self._write(self.path) if self.path else self.save_as()

    def save_as(self) -> bool:
        suggestion = str(self.path or f"{self._strings('untitled')}.txt")
        name, _ = QFileDialog.getSaveFileName(
            self._editor, self._strings("command.save_as"), suggestion, self._strings("files.text")
        )
        return bool(name) and self._write(Path(name))

    def ask_about_unsaved(self) -> Answer:
        """Save, Discard or Cancel."""
        box = QMessageBox(self._editor)
        box.setWindowTitle(self._strings("app"))
        box.setText(self._strings("unsaved"))
        names = {Answer.Save: "command.save", Answer.Discard: "unsaved.discard", Answer.Cancel: "unsaved.cancel"}
        for answer, key in names.items():
            box.addButton(answer).setText(self._strings(key))
        box.setDefaultButton(Answer.Save)
        answer = Answer(box.exec())
        box.deleteLater()
        return answer

    def _write(self, path: Path) -> bool:
        form = self._form
        text = "\ufeff" * form.marked + self._editor.text().replace("\n", form.newline)
        try:
            content = text.encode(form.encoding)
        except UnicodeEncodeError:  # the file's old encoding lacks a character that is now in it
            content = text.encode("utf-8", "replace")
        try:
            save_bytes(path, content)
        except KoefudeError as error:
            self._notify(Notice("cannot_save", str(error)))
            return False
        self.path = path
        self._editor.document().setModified(False)
        return True
