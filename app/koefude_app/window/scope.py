"""The last few seconds of the microphone: waveform over spectrogram, each sound's bounds, the level and the load."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from koefude.dictation.views import ScopeView
from koefude_app.window.context import Context
from koefude_app.window.scope_picture import SECONDS, ScopePicture
from koefude_app.window.widgets import plain_label

_FRAME_MS = 80
_TALLEST = 68  # pixels: large text needs the room more than a picture does
_QUIETEST_DB = -70


class Scope(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._session, self._strings, theme = context.session, context.strings, context.theme
        self.setAccessibleName(context.strings("panel.scope"))
        self.setFixedHeight(min(theme.scaled(3.4), _TALLEST))
        self.picture = ScopePicture(theme, self.accessibleName())
        self._level, self._load = plain_label("faint"), plain_label("faint")
        self._level_bar, self._load_bar = QProgressBar(minimum=_QUIETEST_DB, maximum=0), QProgressBar()

        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(0)
        layout.addWidget(self.picture, 0, 0, 2, 1)
        layout.setColumnStretch(0, 1)
        size = min(theme.scaled(0.8), _TALLEST // 3)
        meters = (("level", self._level, self._level_bar), ("load", self._load, self._load_bar))
        for row, (name, label, bar) in enumerate(meters):
            label.setStyleSheet(f"font-size: {size}px")
            label.setFixedWidth(round(size * 6.4))
            bar.setAccessibleName(context.strings(f"panel.{name}.name"))
            bar.setTextVisible(False)
            bar.setFixedWidth(70)
            layout.addWidget(label, row, 1)
            layout.addWidget(bar, row, 2)
        self._show_meters(_QUIETEST_DB, 0)
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._refresh)

    def set_live(self, live: bool) -> None:
        """When it stops, the last picture stays."""
        if live and not self._timer.isActive():
            self._timer.start()
        elif not live and self._timer.isActive():
            self._timer.stop()
            self._show_meters(_QUIETEST_DB, 0)

    def draw(self, view: ScopeView) -> None:
        self._show_meters(view.level_db, view.load)
        self.picture.draw(view)

    def _refresh(self) -> None:
        if self.isVisible():
            self.draw(self._session.scope(SECONDS))

    def _show_meters(self, level_db: float, load: float) -> None:
        decibels, percent = round(max(level_db, _QUIETEST_DB)), round(100 * load)
        self._level.setText(self._strings("panel.level", decibels=decibels))
        self._load.setText(self._strings("panel.load", percent=percent))
        self._level_bar.setValue(min(decibels, 0))
        self._load_bar.setValue(min(percent, 100))
