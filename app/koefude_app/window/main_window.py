"""Puts the pages together, and carries out what the session hands over."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from koefude.dictation.commands import Command, Handlers, dispatch
from koefude.dictation.session import Insert, Report, Session
from koefude.dictation.views import Notice, View
from koefude_app.window.context import Context
from koefude_app.window.dictation_page import DictationPage
from koefude_app.window.document_file import Answer, DocumentFile
from koefude_app.window.enrollment_page import EnrollmentPage
from koefude_app.window.kana_table import KanaTable
from koefude_app.window.keyboard import KeyRouter
from koefude_app.window.strings import Strings
from koefude_app.window.theme import Theme
from koefude_app.window.toolbar import Toolbar
from koefude_app.window.waveform import Waveform
from koefude_app.window.widgets import plain_label
from koefude_app.window.word_dialog import WordDialog


class MainWindow(QMainWindow):
    """`start_session` is given the function to report to. Whoever makes the window closes its session afterwards."""

    drawn = Signal(object)  # the View
    _reported = Signal(object)

    def __init__(
        self, start_session: Callable[[Callable[[Report], None]], Session], strings: Strings, theme: Theme
    ) -> None:
        super().__init__()
        self._reported.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self.session = start_session(self._reported.emit)
        self.view = View()
        self._context = context = Context(self.session, strings, theme)
        self._own_notice: Notice | None = None
        self._after_saving: Callable[[], object] | None = None
        self._may_close = False

        self._toolbar, self._waveform = Toolbar(context), Waveform(context)
        self._dictation, self._enrollment = DictationPage(context), EnrollmentPage(context)
        self._notice, self._status = plain_label("notice"), plain_label("faint")
        self._adapting = plain_label("faint")
        self._pages = QStackedWidget()
        self.editor = self._dictation.editor
        self._file = DocumentFile(self.editor, strings, self._notify)
        self._lay_out()

        keys = KeyRouter(self.session, self.editor.can_reopen, self)
        for widget in (self.editor, self._enrollment):
            widget.installEventFilter(keys)
        self.editor.document().modificationChanged.connect(self.setWindowModified)
        self._draw()

    def open_document(self, path: Path) -> None:
        self._file.open(path)
        self._draw()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._may_close or not self._has_unsaved_text():
            event.accept()
            return
        answer = self._file.ask_about_unsaved()
        event.setAccepted(answer == Answer.Discard)
        if answer == Answer.Save:
            self._save_then(self._close_unasked)

    def _lay_out(self) -> None:
        theme = self._context.theme
        self.setStyleSheet(theme.style_sheet())
        self.addToolBar(self._toolbar)
        self._notice.setWordWrap(True)
        self._status.setMinimumWidth(theme.scaled(12))
        self._pages.addWidget(self._dictation)
        self._pages.addWidget(self._enrollment)
        foot = QHBoxLayout()
        foot.addWidget(self._status)
        foot.addWidget(self._waveform, stretch=1)
        foot.addWidget(self._adapting)
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(18, 12, 18, 10)
        layout.addWidget(self._notice)
        layout.addWidget(self._pages, stretch=1)
        layout.addLayout(foot)
        self.setCentralWidget(centre)
        self.resize(1120, 700)
        self.editor.setFocus()

    def _receive(self, report: Report) -> None:
        match report:
            case View():
                composition = replace(report.composition, drawing=self.view.composition.drawing)
                if composition != self.view.composition or report.prompt != self.view.prompt:
                    self._own_notice = None
                self.view = report
            case Insert():
                self.editor.insert(report)
            case Command():
                self._carry_out(report)
        self._draw()

    def _draw(self) -> None:
        view, strings = self.view, self._context.strings
        name = self._file.path.name if self._file.path else strings("untitled")
        self.setWindowTitle(f"{name}[*] — {strings('app')}")
        self._toolbar.draw(view)
        self._waveform.set_live(view.listening)
        self._dictation.draw(view)
        if view.prompt:
            self._enrollment.draw(view.prompt)
        page = self._enrollment if view.prompt else self._dictation
        if page is not self._pages.currentWidget():
            self._pages.setCurrentWidget(page)
            page.setFocus()

        notices = [notice for notice in (self._own_notice, view.notice, _advice(view)) if notice]
        self._notice.setText("\n".join(f"{strings(f'notice.{each.key}')} {each.detail}".strip() for each in notices))
        self._notice.setVisible(bool(notices))
        self._status.setText(strings(f"status.{_status(view)}"))
        self._adapting.setText(strings("status.adapting", percent=view.adapting or 0))
        self._adapting.setVisible(view.adapting is not None)
        self.drawn.emit(view)

    def _notify(self, notice: Notice) -> None:
        self._own_notice = notice

    def _carry_out(self, command: Command) -> None:
        if QApplication.activeModalWidget() is not None:
            return  # a spoken command must not open one dialog over another
        handlers: Handlers = {
            "undo": self.editor.take_back,
            "reopen": self.editor.reopen,
            "kana": lambda: self._offer_kana("fix"),
            "insert": lambda: self._offer_kana("insert"),
            "add_word": self._ask_for_word,
            "open": self._open,
            "save": lambda: self._saved(self._file.save()),
            "save_as": lambda: self._saved(self._file.save_as()),
            "quit": lambda: self.close(),
        }
        self._own_notice = None
        if not dispatch(command, handlers):
            self._own_notice = Notice("unknown_command", f"@{command.name}")

    def _offer_kana(self, command: str) -> None:
        composition = self.view.composition
        if composition.state != "correcting" or (focus := composition.focus) is None:
            return
        sound = composition.sounds[focus]

        def send(kana: str) -> None:
            # Spoken commands may have changed the composition while the table was open.
            if any(now.candidates == sound.candidates for now in self.view.composition.sounds[focus : focus + 1]):
                self._context.send(command, focus + 1, kana)

        KanaTable(self, self._context.strings, sound.said, send).open()

    def _ask_for_word(self) -> None:
        selected = self.editor.textCursor().selectedText()
        WordDialog(self, self._context, self.view.composition.reading, selected or self.view.composition.text).open()

    def _has_unsaved_text(self) -> bool:
        return self.editor.document().isModified() or bool(self.view.composition.phrases)

    def _open(self) -> None:
        # A composition is not lost by opening: it moves to the new document.
        answer = self._file.ask_about_unsaved() if self.editor.document().isModified() else Answer.Discard
        if answer == Answer.Save:
            self._save_then(self._file.choose_and_open)
        elif answer == Answer.Discard:
            self._file.choose_and_open()

    def _save_then(self, action: Callable[[], object]) -> None:
        """By way of the session, which commits the composition first."""
        self._after_saving = action
        self._context.send("save")

    def _saved(self, succeeded: bool) -> None:
        action, self._after_saving = self._after_saving, None
        if succeeded and action:
            action()

    def _close_unasked(self) -> None:
        self._may_close = True
        self.close()


def _advice(view: View) -> Notice | None:
    if view.prompt or not view.untaught:
        return None
    return {"missing": Notice("no_voice"), "ready": Notice("starter")}.get(view.voice)


def _status(view: View) -> str:
    if view.voice == "preparing" and not view.prompt:
        return "preparing"
    if view.learning and not view.prompt:
        return "learning"
    return "listening" if view.listening else "stopped"
