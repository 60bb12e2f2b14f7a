"""The session's menu, whose highlight is stepped by voice or by scanning."""

from koefude.dictation.views import MenuView
from koefude_app.window.context import Context
from koefude_app.window.toolbar import bar_height
from koefude_app.window.widgets import Button, Pool, Row


class ActionMenu(Row):
    def __init__(self, context: Context) -> None:
        super().__init__(context.strings("actions"), bar_height(context.theme))
        self._strings = context.strings
        self._buttons = Pool(self.line, lambda number: Button("phrase", lambda: context.send("choose", number)))

    def draw(self, menu: MenuView | None) -> None:
        self.setVisible(menu is not None)
        if menu is None:
            return
        buttons = self._buttons.take(len(menu.items))
        for index, (button, item) in enumerate(zip(buttons, menu.items, strict=True)):
            text = item.label or self._strings.command(item.command)
            button.draw(text, self._strings("action", text=text), "focus" if index == menu.index else "")
        if buttons:
            self.follow(buttons[menu.index], margin=self.width() // 3)  # one must see what is coming
