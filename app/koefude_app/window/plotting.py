"""What the window's plots share."""

import os
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from koefude_app.window.theme import Theme

os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"  # or it may pick another binding that happens to be installed
import pyqtgraph

__all__ = ["pyqtgraph", "spectrogram_shades", "still_plot"]


def still_plot(theme: Theme, name: str) -> Any:
    """A PlotWidget that neither the pointer nor the keyboard can move."""
    plot = pyqtgraph.PlotWidget(background=theme.paper, enableMenu=False)
    plot.setAccessibleName(name)
    plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    return plot


def spectrogram_shades(theme: Theme) -> Any:
    """A look-up table for an ImageItem."""
    shades = pyqtgraph.ColorMap([0, 0.6, 1], [QColor(each) for each in (theme.paper, theme.accent, theme.ink)])
    return shades.getLookupTable(nPts=256)
