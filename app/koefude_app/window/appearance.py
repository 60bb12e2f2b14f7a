"""Applies a look and a language to the parts that Qt draws by itself."""

from PySide6.QtCore import QLibraryInfo, QTranslator
from PySide6.QtWidgets import QApplication, QWidget

from koefude_app.window.context import Context


def dress(window: QWidget, context: Context) -> None:
    QApplication.setPalette(context.theme.palette())  # a dialog doesn't inherit its parent's
    window.setStyleSheet(context.theme.style_sheet())
    translator = window.findChild(QTranslator) or QTranslator(window)
    QApplication.removeTranslator(translator)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if translator.load(f"qtbase_{context.strings.language}", folder):
        QApplication.installTranslator(translator)
