"""The last few seconds of the microphone: waveform over spectrogram, each sound's bounds, the level and the load."""

import numpy as np
from PySide6.QtCore import QRectF, QTimer
from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from koefude.dictation.views import ScopeView
from koefude.features.spectrogram import spectrogram
from koefude_app.window.context import Context
from koefude_app.window.plotting import pyqtgraph, spectrogram_shades, still_plot
from koefude_app.window.theme import Theme
from koefude_app.window.widgets import plain_label

_SECONDS = 5
_THINNEST = 0.03  # of the height: silence is still a line
_FRAME_MS = 80
_TALLEST = 68  # pixels: large text needs the room more than a picture does
_QUIETEST_DB = -70


class Scope(QWidget):
    """The waveform fills the plot from 0 to 2, and the spectrogram from -2 to 0. The present is at the right."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._session, self._strings, theme = context.session, context.strings, context.theme
        self.setAccessibleName(context.strings("panel.scope"))
        self.setFixedHeight(min(theme.scaled(3.4), _TALLEST))
        self.curve = pyqtgraph.PlotCurveItem(pen=theme.accent, connect="pairs")
        self.bounds = pyqtgraph.PlotCurveItem(pen=pyqtgraph.mkPen(theme.good), connect="pairs")
        self.image = pyqtgraph.ImageItem(axisOrder="col-major")
        self.image.setLookupTable(spectrogram_shades(theme))
        self._level, self._load = plain_label("faint"), plain_label("faint")
        self._level_bar, self._load_bar = QProgressBar(minimum=_QUIETEST_DB, maximum=0), QProgressBar()

        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(0)
        layout.addWidget(self._plot(theme), 0, 0, 2, 1)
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
        step = max(int(_SECONDS * view.rate / self.width()), 1)
        count = len(view.samples) // step
        picture = spectrogram(view.samples, view.rate)
        if not count or not len(picture):
            return
        columns = view.samples[-count * step :].reshape(count, step)
        heights = np.sqrt(np.ptp(columns, axis=1) / 2).clip(_THINNEST, 1)  # the root lets a quiet voice show too
        places = np.arange(-count, 0) * step / view.rate
        self.curve.setData(np.repeat(places, 2), 1 + np.column_stack([-heights, heights]).ravel(), connect="pairs")
        seconds = len(view.samples) / view.rate
        self.image.setImage(picture, levels=(0, 1))
        self.image.setRect(QRectF(-seconds, -2, seconds, 2))
        # A frame round each sound: its two sides, its top and its bottom.
        spans = np.array(view.bounds).reshape(-1, 2) - view.end_seconds
        frame_heights = np.tile([-1.95, 1.95, -1.95, 1.95, 1.95, 1.95, -1.95, -1.95], len(spans))
        self.bounds.setData(spans[:, [0, 0, 1, 1, 0, 1, 0, 1]].ravel(), frame_heights, connect="pairs")

    def _plot(self, theme: Theme) -> QWidget:
        plot = still_plot(theme, self.accessibleName())
        plot.getViewBox().setBorder(theme.line)
        plot.hideAxis("left")
        plot.hideAxis("bottom")
        plot.setRange(xRange=(-_SECONDS, 0), yRange=(-2, 2), padding=0)
        for item in (self.image, self.curve, self.bounds):
            plot.addItem(item)
        widget: QWidget = plot
        return widget

    def _refresh(self) -> None:
        if self.isVisible():
            self.draw(self._session.scope(_SECONDS))

    def _show_meters(self, level_db: float, load: float) -> None:
        decibels, percent = round(max(level_db, _QUIETEST_DB)), round(100 * load)
        self._level.setText(self._strings("panel.level", decibels=decibels))
        self._load.setText(self._strings("panel.load", percent=percent))
        self._level_bar.setValue(min(decibels, 0))
        self._load_bar.setValue(min(percent, 100))
