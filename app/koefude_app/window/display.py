"""Whether a window can be opened. Qt aborts when it can't, so this is asked before Qt is imported."""

import ctypes
import importlib.util
import os
import re
import sys
from pathlib import Path

from koefude.errors import KoefudeError

_SERVERLESS = ("offscreen", "vnc", "linuxfb", "eglfs")  # Qt platforms that need no display server


def has_display() -> bool:
    return (
        sys.platform in ("win32", "darwin")
        or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
        or os.environ.get("QT_QPA_PLATFORM", "").startswith(_SERVERLESS)
    )


def check_libraries() -> None:
    """Raises KoefudeError if Qt's plugin for X is needed, and lacks a library of the system's."""
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    if platform != "xcb" or not (plugin := _xcb_plugin()):
        return
    try:
        ctypes.CDLL(str(plugin))
    except OSError as error:
        if missing := re.match(r"(lib[\w.+-]+?)\.so\.(\d+): cannot open", str(error)):
            name, version = missing.groups()
            package = f"{name}{'-' if name[-1].isdigit() else ''}{version}".lower()
            raise KoefudeError(
                f"The window needs the library {name}. Install it (on Debian and Ubuntu: apt install {package})."
            ) from error
        raise KoefudeError(f"Qt cannot be loaded ({error}). Install PySide6-Essentials again.") from error


def _xcb_plugin() -> Path | None:
    """None on other systems, and where a distribution has packaged Qt with all that it needs."""
    package = importlib.util.find_spec("PySide6")
    plugin = Path(package.origin).parent / "Qt/plugins/platforms/libqxcb.so" if package and package.origin else None
    return plugin if plugin and plugin.exists() else None
