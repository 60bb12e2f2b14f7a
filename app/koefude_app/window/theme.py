"""Every colour, font and size. Widgets name only their `role`."""

from dataclasses import dataclass

# Without a Japanese family, kanji may be drawn in their Chinese shapes.
FAMILIES = ("Noto Sans CJK JP", "Noto Sans JP", "Hiragino Sans", "Yu Gothic UI", "Meiryo", "IPAexGothic")


@dataclass(frozen=True)
class Theme:
    ground: str = "#f3f1ec"
    paper: str = "#ffffff"
    ink: str = "#22272e"
    faint: str = "#5c6470"
    line: str = "#d8d4ca"
    accent: str = "#235a8c"
    wash: str = "#e0ecf7"
    caution: str = "#fbefcf"
    size: int = 17  # of ordinary text, in pixels

    def scaled(self, factor: float) -> int:
        return round(self.size * factor)

    def style_sheet(self) -> str:
        families = ", ".join(f'"{family}"' for family in FAMILIES)
        return f"""
        QWidget {{ font-family: {families}; font-size: {self.size}px; color: {self.ink}; }}
        QMainWindow, QDialog, QMenu, QToolTip {{ background: {self.ground}; }}
        QLineEdit, QComboBox, QAbstractItemView, QHeaderView::section {{ background: {self.paper}; }}
        QToolBar {{ background: {self.ground}; border: none; spacing: 6px; padding: 12px 16px 0 16px; }}
        QToolBar::separator {{ background: transparent; width: 14px; }}
        QPushButton, QToolButton {{
            background: {self.paper}; border: 1px solid {self.line}; border-radius: 8px; padding: 7px 14px;
        }}
        QComboBox {{ padding: 6px 10px; }}
        QPushButton:hover, QToolButton:hover, QPushButton:focus {{ border-color: {self.accent}; }}
        QToolButton:disabled {{ color: {self.faint}; background: {self.ground}; }}
        QToolButton:checked {{ background: {self.accent}; color: {self.paper}; border-color: {self.accent}; }}
        QTextEdit {{
            background: {self.paper}; border: 1px solid {self.line}; border-radius: 10px; padding: 14px;
            font-size: {self.scaled(1.9)}px;
            selection-background-color: {self.accent}; selection-color: {self.paper};
        }}
        QScrollArea, QScrollArea > QWidget > QWidget {{ background: transparent; border: none; }}
        QScrollBar {{ background: transparent; width: 12px; height: 12px; }}
        QScrollBar::handle {{ background: {self.line}; border-radius: 6px; min-width: 32px; min-height: 32px; }}
        QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
        QScrollBar::add-page, QScrollBar::sub-page {{ background: transparent; }}
        QProgressBar {{ background: {self.line}; border: none; border-radius: 5px; max-height: 10px; }}
        QProgressBar::chunk {{ background: {self.accent}; border-radius: 5px; }}
        [role="faint"] {{ color: {self.faint}; }}
        [role="notice"] {{ background: {self.caution}; border-radius: 8px; padding: 10px 14px; }}
        [role="heading"] {{ font-size: {self.scaled(1.4)}px; }}
        [role="prompt"] {{ font-size: {self.scaled(10)}px; color: {self.accent}; }}
        [role="phrase"], [role="spelling"], [role="kana"] {{ font-size: {self.scaled(1.4)}px; padding: 3px 12px; }}
        [role="sound"] {{ font-size: {self.scaled(1.9)}px; padding: 0 8px; min-width: {self.scaled(2.8)}px; }}
        [role="candidate"], [role="spelling"] {{ background: transparent; border-color: transparent; }}
        [role="candidate"] {{ padding: 4px 2px; font-size: {self.scaled(0.95)}px; color: {self.faint}; }}
        QPushButton[mark="chosen"] {{ background: {self.wash}; color: {self.ink}; }}
        QPushButton[mark="fixed"] {{ border-color: {self.accent}; color: {self.accent}; font-weight: bold; }}
        QPushButton[mark="focus"] {{ background: {self.accent}; border-color: {self.accent}; color: {self.paper}; }}
        """
