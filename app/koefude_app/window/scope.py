"""The last few seconds of the microphone."""

import os

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QVBoxLayout, QWidget

from koefude_app.window.context import Context

os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"  # or it may pick another binding that happens to be installed
import pyqtgraph

_SECONDS = 6
_THINNEST = 0.03  # of the height: silence is still a line
_FRAME_MS = 50


class Scope(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._session = context.session
        self.setAccessibleName(context.strings("waveform"))
        self.setFixedHeight(context.theme.scaled(3.4))
        plot = pyqtgraph.PlotWidget(background=context.theme.ground, enableMenu=False)
        plot.setAccessibleName(self.accessibleName())
        plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        plot.hideAxis("left")
        plot.hideAxis("bottom")
        plot.setRange(xRange=(-_SECONDS, 0), yRange=(-1, 1), padding=0)
        self.curve = pyqtgraph.PlotCurveItem(pen=context.theme.accent, connect="pairs")
        plot.addItem(self.curve)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(plot)
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._draw)

    def set_live(self, live: bool) -> None:
        """When it stops, the last picture stays."""
        if not live:
            self._timer.stop()
        elif not self._timer.isActive():
            self._timer.start()

    def _draw(self) -> None:
        samples, rate = self._session.recent(_SECONDS)
        step = max(int(_SECONDS * rate / (2 * self.width())), 1)  # two strokes to a pixel leave no gaps
        count = len(samples) // step
        if count:
            columns = samples[-count * step :].reshape(count, step)
            heights = np.sqrt(np.ptp(columns, axis=1) / 2).clip(_THINNEST)  # the root lets a quiet voice show too
            places = np.arange(-count, 0) * step / rate
            self.curve.setData(np.repeat(places, 2), np.column_stack([-heights, heights]).ravel(), connect="pairs")
