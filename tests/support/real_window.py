"""The real `koefude` window in a process of its own, worked with a real pointer and keyboard."""

import contextlib
import ctypes
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.programs import running, wait_until

VIRTUAL_KEYS = {"ctrl": 0x11, "Return": 0x0D, "Left": 0x25, "Right": 0x27}  # a letter's is its capital's code
KEY_UP, LEFT_DOWN, LEFT_UP = 2, 2, 4


class RealWindow:
    def __init__(self, process, env, folder):
        self.process, self.env = process, env
        self._screen, self.log = folder / "screen.json", folder / "window.log"

    def until(self, condition):
        """Waits for a screen that meets the condition, and returns it."""
        seen = {}

        def met():
            with contextlib.suppress(FileNotFoundError, PermissionError):  # Windows refuses while it is replaced
                seen.update(json.loads(self._screen.read_bytes()))
            return seen and condition(seen)

        try:
            wait_until(met, self.process, self.log)
        except pytest.fail.Exception as failure:
            pytest.fail(f"{failure}\nThe screen: {seen}")
        return seen

    def click(self, name):
        """The button with this accessible name."""
        x, y = self._resting_place(name)
        if sys.platform == "win32":
            ctypes.windll.user32.SetCursorPos(x, y)
            for event in (LEFT_DOWN, LEFT_UP):
                ctypes.windll.user32.mouse_event(event, 0, 0, 0, None)
            return
        self._xdotool("mousemove", str(x), str(y), "click", "1")

    def press(self, key):
        if sys.platform == "win32":
            codes = [VIRTUAL_KEYS.get(name) or ord(name.upper()) for name in key.split("+")]
            for code, flags in [*((code, 0) for code in codes), *((code, KEY_UP) for code in reversed(codes))]:
                ctypes.windll.user32.keybd_event(code, ctypes.windll.user32.MapVirtualKeyW(code, 0), flags, None)
            return
        self._xdotool("mousemove", "400", "150", "key", key)  # with no window manager, keys go to the pointer

    def _resting_place(self, name):
        """A button that has just been shown may yet move, as its dialog makes room for the tags."""
        place, serial = None, -1
        while True:
            screen = self.until(lambda screen, serial=serial: screen["serial"] > serial and name in screen["buttons"])
            if screen["buttons"][name] == place:
                return place
            place, serial = screen["buttons"][name], screen["serial"] + 1

    def _xdotool(self, *words):
        subprocess.run(["xdotool", *words], env=self.env, check=True)


@contextlib.contextmanager
def real_window(arguments, env, folder):
    env = os.environ | env | {"LANGUAGE": "en", "LC_ALL": "C.UTF-8"}
    screen = folder / "screen.json"
    screen.unlink(missing_ok=True)
    command = [sys.executable, Path(__file__).with_name("watched_window.py"), screen, *arguments]
    with (folder / "window.log").open("w") as log, running(command, env=env, stderr=log) as process:
        yield RealWindow(process, env, folder)
