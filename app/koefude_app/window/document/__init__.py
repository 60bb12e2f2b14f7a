"""The document, its editor and its files."""

from koefude_app.window.document.model import Document
from koefude_app.window.document.pane import EditorPane

__all__ = ["Document", "EditorPane"]
