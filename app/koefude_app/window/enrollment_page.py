"""The page that prompts for takes."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from koefude.dictation.views import PromptView
from koefude.labels import text_of
from koefude_app.window.context import Context
from koefude_app.window.widgets import Button, plain_label


class EnrollmentPage(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._strings = strings = context.strings
        self.setAccessibleName(strings("enrolment"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._prompt, self._coming, self._count = plain_label("prompt"), plain_label("heading"), plain_label("faint")
        self._count.setWordWrap(True)
        self._progress = QProgressBar(textVisible=False)
        self._progress.setAccessibleName(strings("enrolment"))
        instruction = plain_label("heading", strings("enrolment.instruction"))
        for label in (instruction, self._prompt, self._coming, self._count):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)

        buttons = QHBoxLayout()
        buttons.addStretch()
        for name in ("previous", "next", "cancel"):
            buttons.addWidget(Button("", partial(context.send, name), strings(f"enrolment.{name}")))
        buttons.addStretch()

        layout = QVBoxLayout(self)
        layout.setSpacing(context.theme.size)
        layout.addWidget(instruction)
        layout.addWidget(self._prompt, stretch=1)
        for widget in (self._coming, self._progress, self._count):
            layout.addWidget(widget)
        layout.addLayout(buttons)

    def draw(self, prompt: PromptView) -> None:
        self._prompt.setText(text_of(prompt.label))
        self._prompt.setAccessibleName(self._strings("enrolment.prompt", text=text_of(prompt.label)))
        coming = "　".join(map(text_of, prompt.coming))
        self._coming.setText(coming and self._strings("enrolment.coming", text=coming))
        self._progress.setRange(0, prompt.total)
        self._progress.setValue(prompt.done)
        self._count.setText(self._strings("enrolment.progress", done=prompt.done, total=prompt.total))
