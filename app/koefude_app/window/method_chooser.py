"""Which recogniser the voice uses."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from koefude.dictation.views import View
from koefude.recognition.methods import METHODS
from koefude_app.window.context import Context


class MethodChooser(QComboBox):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.setAccessibleName(context.strings("method"))
        self.setToolTip(context.strings("method.tip"))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for method in METHODS:
            self.addItem(context.strings("method.item", name=method), method)
        self.activated.connect(lambda index: context.send("method", self.itemData(index)))

    def draw(self, view: View) -> None:
        self.setEnabled(view.method is not None and view.state != "enrolling")
        if not self.view().isVisible():  # or the open list would jump from under the pointer
            self.setCurrentIndex(self.findData(view.method))
