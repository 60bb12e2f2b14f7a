"""The page that gives the version, and the notices for all that Koefude ships."""

import re

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTextBrowser, QVBoxLayout, QWidget

import koefude
import koefude_resources
from koefude_app.window.context import Context
from koefude_app.window.widgets.basic import page_button, paragraph, turn_page

NOTICES = {  # each subject's files, among the resources
    "koefude": ("notices/koefude.txt",),
    "dictionary": ("notices/mozc.txt", "notices/mozc-dictionary.txt"),
    "language": ("language/NOTICE.md",),
    "qt": ("notices/qt.md", "notices/LGPL-3.txt", "notices/GPL-3.txt"),
    "sound": ("notices/sound-libraries.md", "notices/libsndfile.md", "notices/LGPL-2.1.txt"),
    "libraries": ("notices/libraries.md", "notices/lexbor.txt"),
    "starter": (
        "starter/NOTICE.md",
        "notices/torone-rei.txt",
        "notices/audio-autoencoder.txt",
        "notices/dorodoro.txt",
        "notices/ir-library.txt",
        "notices/whisper.txt",
    ),
    "demo": ("demo/NOTICE.md",),
    "ink": ("notices/mnist.md",),
}
_ADDRESS = re.compile(r"<(https?://[^>]+)>")
_LINK = re.compile(r"\[([^]]+)]\(([^)]+)\)")
_PAGE_BREAK = "\f"


class AboutPage(QWidget):
    """The page with the version and the licence notices."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        strings = context.strings
        self._subjects = QComboBox()
        self._subjects.setAccessibleName(strings("about.notices"))
        for subject in NOTICES:
            self._subjects.addItem(strings(f"about.{subject}"), subject)
        self._subjects.currentIndexChanged.connect(self._show_notices)
        self._text = QTextBrowser(openLinks=False)
        self._text.setAccessibleName(strings("about.text"))
        self._text.setStyleSheet(f"QTextBrowser {{ font-size: {context.theme.scaled(0.9)}px; }}")

        controls = QHBoxLayout()
        controls.addWidget(self._subjects, stretch=1)
        controls.addWidget(page_button(strings("card.more"), lambda: turn_page(self._text)))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(paragraph(strings("about.version", version=koefude.__version__)))
        layout.addLayout(controls)
        layout.addWidget(self._text, stretch=1)
        self._show_notices()

    def _show_notices(self) -> None:
        self._text.setMarkdown("\n\n---\n\n".join(map(_markdown, NOTICES[self._subjects.currentData()])))


def _markdown(name: str) -> str:
    """A licence keeps its own lines. A link becomes its address, which can be read in any look and copied."""
    path = koefude_resources.FOLDER / name
    text = path.read_text("utf-8")
    if path.suffix != ".md":
        return f"## {path.name}\n\n````\n{text.replace(_PAGE_BREAK, '')}\n````"
    return _LINK.sub(r"\1 (`\2`)", _ADDRESS.sub(r"`\1`", text))
