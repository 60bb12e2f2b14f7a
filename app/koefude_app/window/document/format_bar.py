"""The formatting commands, and a row of buttons that shows which are in force at the cursor."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QWidget

from koefude.dictation.commands import Command, Handlers
from koefude.documents.paragraphs import ALIGNMENTS, HEADING_POINTS, LISTS, STYLES
from koefude_app.window.context import Context
from koefude_app.window.document import formatting
from koefude_app.window.document.editor import Editor
from koefude_app.window.document.icons import format_icon

_GROUPS = (
    [f"heading {level}" for level in HEADING_POINTS if level],
    STYLES,
    [f"align {side}" for side in ALIGNMENTS],
    [f"list {kind}" for kind in LISTS],
    ["indent"],
)


class FormatBar(QWidget):
    """The buttons and handlers for formatting. Giving any but an alignment a second time takes it off."""

    def __init__(self, context: Context, editor: Editor) -> None:
        super().__init__()
        self._context, self._editor = context, editor
        self.handlers: Handlers = {
            **{style: partial(self._style, style) for style in STYLES},
            "heading": self._heading,
            "align": self._align,
            "list": self._list,
            "indent": self._indent,
        }
        self._buttons: dict[str, QToolButton] = {}
        self.setAccessibleName(context.strings("document.format"))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setStyleSheet("QToolButton { padding: 3px 8px; }")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        for group in _GROUPS:
            for line in group:
                row.addWidget(self._button(line))
            row.addSpacing(12)
        row.addStretch()
        editor.cursorPositionChanged.connect(self._draw)
        editor.currentCharFormatChanged.connect(self._draw)
        editor.textChanged.connect(self._draw)
        self._draw()

    def _button(self, line: str) -> QToolButton:
        button = self._buttons[line] = QToolButton()
        name, icon = self._context.strings(f"document.{line.replace(' ', '.')}"), format_icon(line, self._context.theme)
        button.setAccessibleName(name)
        button.setToolTip(name)
        button.setIcon(icon)
        button.setIconSize(icon.availableSizes()[0] / 2)
        button.setCheckable(True)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.clicked.connect(lambda: self._click(line))
        return button

    def _click(self, line: str) -> None:
        command = Command.parse(line)
        self.handlers[command.name](*command.arguments)
        self._draw()

    def _in_force(self) -> set[str]:
        shape = formatting.shape_of(self._editor.textCursor().block())
        styles = formatting.styles_of(self._editor.currentCharFormat())
        styles |= {"indent"} if shape.indent else set()
        return {f"heading {shape.heading}", f"align {shape.alignment}", f"list {shape.listed}", *styles}

    def _draw(self) -> None:
        in_force = self._in_force()
        for line, button in self._buttons.items():
            button.setChecked(line in in_force)

    def _style(self, style: str) -> None:
        with self._editor.composition_aside():
            self._editor.mergeCurrentCharFormat(formatting.style_format(style, style not in self._in_force()))

    def _heading(self, level: int) -> None:
        level = min(level, max(HEADING_POINTS))
        level = 0 if f"heading {level}" in self._in_force() else level
        with self._editor.one_step() as cursor:
            formatting.set_heading(cursor, level)
            cursor.mergeCharFormat(formatting.size_format(level))

    def _align(self, side: str) -> None:
        if side in ALIGNMENTS:
            with self._editor.one_step() as cursor:
                formatting.set_alignment(cursor, side)

    def _list(self, kind: str) -> None:
        if kind in LISTS:
            kind = "" if f"list {kind}" in self._in_force() else kind
            with self._editor.one_step() as cursor:
                formatting.set_list(cursor, kind)

    def _indent(self) -> None:
        indent = int("indent" not in self._in_force())
        with self._editor.one_step() as cursor:
            formatting.set_indent(cursor, indent)
