"""The paper, its margins and the direction of writing. Lengths are in millimetres."""

import re
from dataclasses import dataclass, replace

POINTS_PER_MM = 72 / 25.4
SIDES = ("top", "right", "bottom", "left")
PAPERS = {  # the B sizes are Japan's, which are larger than ISO's
    "a4": (210.0, 297.0),
    "b5": (182.0, 257.0),
    "a5": (148.0, 210.0),
    "b4": (257.0, 364.0),
    "postcard": (100.0, 148.0),
    "letter": (215.9, 279.4),
}
_SMALLEST, _LARGEST = 40.0, 1200.0  # of a side of the paper
_LEAST_TEXT = 25.0  # that the margins leave each way
_SLACK = 0.6  # by which programs round a paper's size
_UNITS = {"mm": 1, "cm": 10, "q": 0.25, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6, "px": 25.4 / 96}
_LENGTH = re.compile(r"(-?(?:[0-9]{1,9}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}))([a-z]*)")


@dataclass(frozen=True)
class PageSetup:
    """How a document stands on paper. Values from outside go through `usable`."""

    width: float = 210.0
    height: float = 297.0
    margins: tuple[float, ...] = (20.0, 20.0, 20.0, 20.0)  # in the order of SIDES
    is_vertical: bool = False  # lines run downwards, and follow one another from the right

    @property
    def is_landscape(self) -> bool:
        return self.width > self.height

    @property
    def paper(self) -> str:
        """Its name among PAPERS, if it has one."""
        short, long = sorted((self.width, self.height))
        return next((name for name, size in PAPERS.items() if abs(short - size[0]) + abs(long - size[1]) < _SLACK), "")

    def on_paper(self, name: str) -> "PageSetup":
        width, height = sorted(PAPERS[name], reverse=self.is_landscape)
        return replace(self, width=width, height=height).usable()

    def turned(self) -> "PageSetup":
        return replace(self, width=self.height, height=self.width).usable()

    def usable(self) -> "PageSetup":
        """In tenths of a millimetre, which every format keeps, and with margins that leave room for text."""
        width, height = (round(min(max(_SMALLEST, side), _LARGEST), 1) for side in (self.width, self.height))
        top, right, bottom, left = (round(min(max(0.0, margin), _LARGEST), 1) for margin in self.margins)
        if top + bottom > height - _LEAST_TEXT:
            top = bottom = (height - _LEAST_TEXT) // 2
        if left + right > width - _LEAST_TEXT:
            left = right = (width - _LEAST_TEXT) // 2
        return PageSetup(width, height, (top, right, bottom, left), self.is_vertical)


def millimetres(length: str | None, default: float, **units: float) -> float:
    """Of a length such as `2.5cm`. `units` gives more of them, and `bare` is that of a mere number."""
    found = _LENGTH.fullmatch((length or "").strip().lower())
    unit = (_UNITS | {"bare": _UNITS["px"]} | units).get(found[2] or "bare") if found else None
    return float(found[1]) * unit if found and unit else default
