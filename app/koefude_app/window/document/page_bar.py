"""The commands that set the page up, and a line that says how it is."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from koefude.dictation.commands import Command, Handlers
from koefude.dictation.views import MenuItem
from koefude.documents.page_setup import PAPERS, PageSetup
from koefude_app.window.context import Context
from koefude_app.window.document import formatting
from koefude_app.window.document.editor import Editor

_MENU = "paper"
_LARGEST_TEXT = 20  # pixels, since the line takes its room from the editor


class PageBar(QLabel):
    """The direction, paper and margins in words. It shows only while they are not the usual ones."""

    def __init__(self, context: Context, editor: Editor) -> None:
        super().__init__()
        self._context, self._editor = context, editor
        self.handlers: Handlers = {
            "page_setup": self._offer,
            "direction": self._direction,
            "paper": self._paper,
            "margins": self._margins,
        }
        self.setProperty("role", "faint")
        self.setStyleSheet(f"font-size: {min(context.theme.size, _LARGEST_TEXT)}px")
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        editor.textChanged.connect(self.draw)

    @property
    def _page(self) -> PageSetup:
        return formatting.page_of(self._editor.document())

    def draw(self) -> None:
        page, strings = self._page, self._context.strings
        self.setVisible(page != PageSetup())
        if page == PageSetup():
            return
        paper = strings.command(Command("paper", (page.paper,))) if page.paper else f"{page.width:g}×{page.height:g} mm"
        margins = page.margins if len(set(page.margins)) > 1 else page.margins[:1]
        parts = (
            strings.command(Command("direction", ("vertical" if page.is_vertical else "horizontal",))),
            paper,
            strings.command(Command("paper", ("landscape" if page.is_landscape else "portrait",))),
            strings("document.margins", sizes=" / ".join(f"{margin:g}" for margin in margins)),
        )
        self.setText(strings("document.page", parts="  ·  ".join(parts)))

    def _offer(self) -> None:
        session = self._context.session
        commands = [*(command for _, command in session.commands.menu(_MENU)), Command("close")]
        session.offer(_MENU, [MenuItem("", command, session.commands.tag_of(command)) for command in commands])

    def _direction(self, way: str) -> None:
        if way in ("vertical", "horizontal"):
            self._set(replace(self._page, is_vertical=way == "vertical"))

    def _paper(self, name: str) -> None:
        page = self._page
        if name in PAPERS:
            self._set(page.on_paper(name))
        elif name in ("portrait", "landscape"):
            self._set(page if page.is_landscape == (name == "landscape") else page.turned())

    def _margins(self, size: int) -> None:
        self._set(replace(self._page, margins=(size,) * 4).usable())

    def _set(self, page: PageSetup) -> None:
        with self._editor.one_step():
            formatting.set_page(self._editor.document(), page)
