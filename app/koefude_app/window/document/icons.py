"""Draws the format bar's icons in the theme's colours."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPainter, QPixmap

from koefude_app.window.widgets.theme import Theme

_GRID = 24


def format_icon(line: str, theme: Theme) -> QIcon:
    """For a command such as `align left`, at twice the size at which it is shown."""
    icon, side = QIcon(), 2 * min(theme.scaled(1.5), 36)
    for state, color in ((QIcon.State.Off, theme.ink), (QIcon.State.On, theme.paper)):
        picture = QPixmap(side, side)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(side / _GRID, side / _GRID)
            painter.setPen(QColor(color))
            _paint(painter, *line.split())
        icon.addPixmap(picture, QIcon.Mode.Normal, state)
    return icon


def _paint(painter: QPainter, name: str, argument: str = "") -> None:
    color, font = painter.pen().color(), QFont()
    font.setPixelSize({"list": 11, "heading": 16}.get(name, 19))
    font.setBold(name in ("bold", "list"))
    font.setItalic(name == "italic")
    font.setUnderline(name == "underline")
    painter.setFont(font)
    if name == "align":
        for row, width in enumerate((20, 12, 20, 12)):
            left = 2 + (20 - width) * {"left": 0, "center": 0.5, "right": 1}[argument]
            painter.fillRect(QRectF(left, 3.5 + 5 * row, width, 2), color)
    elif name == "indent":
        for row, left in enumerate((9, 2, 2, 2)):
            painter.fillRect(QRectF(left, 3.5 + 5 * row, 22 - left, 2), color)
    elif name == "list":
        for row in range(2):
            marker = "•" if argument == "bullet" else str(row + 1)
            painter.drawText(QRectF(0, 10 * row - 1, 8, 16), Qt.AlignmentFlag.AlignCenter, marker)
            painter.fillRect(QRectF(10, 6 + 10 * row, 12, 2), color)
    else:
        painter.drawText(QRectF(0, 0, _GRID, _GRID), Qt.AlignmentFlag.AlignCenter, name[0].upper() + argument)
