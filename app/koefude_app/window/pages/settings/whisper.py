"""The setting for the second listener. It opens a list, since stepping past a model would ask for its download."""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFileDialog, QProgressBar, QVBoxLayout, QWidget

from koefude.dictation.views import View
from koefude.standalone import is_standalone
from koefude.whisper import models
from koefude_app.window.frame.status_line import percent_downloaded
from koefude_app.window.widgets.basic import page_button, paragraph, shortened
from koefude_app.window.widgets.file_dialog import file_dialog
from koefude_app.window.widgets.form import ScrollingForm, line, setting_row

_OFFERED = ("base", "small")
_MEGABYTE = 1_000_000


class WhisperSetting(QObject):
    """The steps of choosing a Whisper model, which take over a form until they are done.

    Nothing is stored or fetched before the last answer.
    """

    def __init__(self, form: ScrollingForm) -> None:
        super().__init__(form)
        self._form, self._context, self._strings = form, form.context, form.strings
        self._view = View()
        self._before_download: str | None = None  # the model to which cancelling returns
        self._returning = False

    def row(self) -> "_WhisperRow":
        row = _WhisperRow(self._form, self._press)
        row.draw(self._view)
        return row

    def draw(self, view: View) -> None:
        self._view = view
        if (inside := self._form.widget()) and (row := inside.findChild(_WhisperRow)):
            row.draw(view)

    def take_focus(self, row: "_WhisperRow") -> QWidget | None:
        """The row's button, if the list has just been left."""
        returning, self._returning = self._returning, False
        return row.button if returning else None

    def _press(self) -> None:
        self._returning = True
        if self._view.downloading:
            self._use(self._before_download)
        else:
            self._context.in_background(_download_sizes, self._show_models)

    def _show_models(self, sizes: dict[str, int] | None) -> None:
        strings, current = self._strings, self._context.settings.whisper
        cancel = page_button(strings("voices.cancel"), self._form.refresh)
        off = page_button(strings("settings.off"), partial(self._use, None))
        if sizes is None:
            reason = strings("whisper.standalone") if is_standalone() else strings("whisper.missing")
            return self._form.fill(paragraph(reason, "notice"), line(cancel, off), focus=cancel)
        choices = [(off, strings("whisper.off"))]
        for name, size in sizes.items():
            cost = strings("whisper.size", size=_megabytes(size)) if size else strings("whisper.ready")
            choose = partial(self._ask, name, size) if size else partial(self._use, name)
            choices.append((page_button(name, choose), f"{strings(f'whisper.{name}')} {cost}"))
        folder = strings("whisper.folder.about") if current in (None, *sizes) else current
        choices.append((page_button(strings("whisper.folder"), self._choose_folder), folder or ""))
        for button, _ in choices:
            button.setMinimumWidth(self._context.theme.scaled(7))
        self._form.fill(
            paragraph(strings("settings.whisper"), "heading"),
            *(line(button, paragraph(about)) for button, about in choices),
            line(cancel),
            focus=cancel,
        )

    def _ask(self, name: str, size: int) -> None:
        question = self._strings("whisper.question", name=name, size=_megabytes(size))
        self._form.ask(question, self._strings("whisper.download"), partial(self._download, name))

    def _download(self, name: str) -> None:
        current = self._context.settings.whisper
        self._before_download = None if current == name else current
        self._context.change_settings(whisper=name)
        self._context.send("download_whisper")
        self._form.refresh()

    def _use(self, model: str | None) -> None:
        if model == self._context.settings.whisper and self._view.whisper == "failed":
            self._context.send("reload")  # the trouble may have been put right
        self._context.change_settings(whisper=model)
        self._form.refresh()

    def _choose_folder(self) -> None:
        parent = self._form.parentWidget() or self._form  # a scroll area's children are styled as bare surfaces
        dialog = file_dialog(parent, self._strings, "whisper.folder.choose", QFileDialog.AcceptMode.AcceptOpen)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        dialog.setDirectory(str(Path.home()))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(lambda name: self._use(str(Path(name))))  # Qt writes / even on Windows
        dialog.open()


class _WhisperRow(QWidget):
    """Whisper's row in the settings. During a download its one button cancels, so the focus never has to move."""

    def __init__(self, form: ScrollingForm, press: Callable[[], None]) -> None:
        super().__init__()
        self._form, context = form, form.context
        self.button, self._state = page_button("", press), paragraph("", "faint")
        self._bar = QProgressBar(textVisible=False, maximum=100)
        self._bar.setAccessibleName(context.strings("whisper.download"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(setting_row(context, "whisper", self.button))
        layout.addWidget(self._bar)
        layout.addWidget(self._state)

    def draw(self, view: View) -> None:
        strings, model = self._form.strings, self._form.context.settings.whisper
        self._bar.setVisible(view.downloading is not None)
        self._state.setVisible(view.downloading is not None or view.whisper != "off")
        if view.downloading:
            done, total = view.downloading
            self._bar.setValue(percent_downloaded(view.downloading))
            self._state.setText(strings("whisper.progress", done=done // _MEGABYTE, total=_megabytes(total)))
            self.button.draw(strings("whisper.cancel"), strings("whisper.cancel"))
            return
        if view.whisper != "off":
            self._state.setText(strings(f"whisper.state.{view.whisper}"))
        text = strings("settings.off") if model is None else Path(model).name or model
        self.button.draw(f"{shortened(text, 22)}  ›", f"{strings('settings.whisper')}: {text}")

    def resizeEvent(self, event: QResizeEvent) -> None:
        QTimer.singleShot(0, self, self._reveal)  # by then the form has grown too

    def _reveal(self) -> None:
        """The bar appears below the button, where it could be out of sight."""
        if self.button is self.window().focusWidget():
            self._form.ensureVisible(0, self.geometry().bottom(), 0, 0)
            self._form.ensureWidgetVisible(self.button, 0, 0)


def _megabytes(size: int) -> int:
    return -(-size // _MEGABYTE)


def _download_sizes() -> dict[str, int] | None:
    """None without the extra, whose runtime is looked for but not imported."""
    return {name: models.download_size(name) for name in _OFFERED} if find_spec("ctranslate2") else None
