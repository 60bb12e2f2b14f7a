"""Whether a window can be opened. Qt aborts when it can't, so this is asked before Qt is imported."""

import os
import sys

_SERVERLESS = ("offscreen", "vnc", "linuxfb", "eglfs")  # Qt platforms that need no display server


def has_display() -> bool:
    return (
        sys.platform in ("win32", "darwin")
        or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
        or os.environ.get("QT_QPA_PLATFORM", "").startswith(_SERVERLESS)
    )
