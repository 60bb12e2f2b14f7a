"""The settings. Each is a button that steps through its values, so that one switch can change it."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QPushButton, QWidget
from shiboken6 import isValid

from koefude.audio.microphone import list_microphones
from koefude.errors import KoefudeError
from koefude.recognition.methods import METHODS
from koefude.storage.settings import LOOKS, SWITCH_KEYS
from koefude.translation import LANGUAGES
from koefude.voice import VoiceSettings
from koefude_app.window.context import Context
from koefude_app.window.pages.settings.outside import CallSetting, LogInSetting
from koefude_app.window.pages.settings.whisper import WhisperSetting
from koefude_app.window.pages.settings.words import WordsSetting
from koefude_app.window.pages.settings.writing import WritingSetting
from koefude_app.window.widgets.basic import page_button, paragraph, shortened
from koefude_app.window.widgets.form import LONGEST_NAME, ScrollingForm, line, setting_row, voice_opener
from koefude_app.window.widgets.traits import ControlTraits

_SECTIONS = {
    "voice": ("method", "pause_ms", "starter"),
    "window": ("text_percent", "look", "language", "scope"),
    "input": ("microphone", "clipboard", "scanning", "scan_ms", "switch_key"),
}
_VALUES: dict[str, tuple[Any, ...]] = {
    "method": METHODS,
    "pause_ms": (60, 90, 120, 150, 200, 300, 500, 800),
    "starter": (None, True, False),
    "text_percent": (100, 125, 150, 175, 200),
    "look": LOOKS,
    "language": (None, *LANGUAGES),
    "scope": (True, False),
    "clipboard": (False, True),
    "scanning": (False, True),
    "scan_ms": (500, 750, 1000, 1500, 2000, 3000, 5000),
    "switch_key": SWITCH_KEYS,
}
_TRIAL_SECONDS = 20  # for which another microphone is used without being confirmed
_STEPPED = "stepped"  # a property of the preferences: the button that has the focus again when the page is rebuilt


class Stepper(QWidget):
    """A setting's row, whose buttons step through its values. A value set by other means is kept among them."""

    def __init__(
        self,
        context: Context,
        name: str,
        values: Iterable[Any],
        value: Any,
        store: Callable[[Any], None],
        restore: Callable[[Any], None],
    ) -> None:
        super().__init__()
        self._context, self._name, self._value, self._store = context, name, value, store
        self._restore, self._value_before = restore, value
        self._values = list(dict.fromkeys([*values, value]))
        if name.endswith(("_ms", "_percent")):
            self._values.sort()
        buttons = [self._button(step) for step in ((-1, 1) if len(self._values) > 4 else (1,))]
        self._forward = buttons[-1]
        self.setLayout(setting_row(context, name, *buttons))
        self._draw()

    def _button(self, step: int) -> QPushButton:
        strings, name = self._context.strings, f"{self._name} {step:+}"
        title = strings("settings.previous", name=strings(f"settings.{self._name}"))
        button = page_button("‹", partial(self._step, step, name), title)
        button.setObjectName(name)
        is_passing = name == "microphone -1"  # it is there only while there are many
        traits = ControlTraits(comes_and_goes=is_passing, undo=lambda: self._restore(self._value_before))
        return traits.given_to(button)

    def _step(self, step: int, button: str) -> None:
        self._value_before = self._value
        self._value = self._values[(self._values.index(self._value) + step) % len(self._values)]
        self._draw()
        self._context.preferences.setProperty(_STEPPED, button)
        self._store(self._value)

    def _draw(self) -> None:
        text = self._describe()
        self._forward.setText(f"{shortened(text, 22).replace('&', '&&')}  ›")
        self._forward.setAccessibleName(f"{self._context.strings(f'settings.{self._name}')}: {text}")

    def _describe(self) -> str:
        strings, name, value = self._context.strings, self._name, self._value
        if value is None:
            return strings(f"settings.{name}.default")
        if isinstance(value, bool):
            return strings("settings.on" if value else "settings.off")
        if name.endswith("_ms"):
            return strings("voices.seconds", seconds=f"{value / 1000:g}")
        if name == "text_percent":
            return f"{value} %"
        return strings(f"settings.{name}.{value}") if value in _VALUES.get(name, ()) else str(value)


class SettingsPage(ScrollingForm):
    """The page with the program's settings and those of the current voice."""

    def __init__(self, context: Context) -> None:
        super().__init__(context, context.strings("settings.title"))
        self.whisper = WhisperSetting(self)
        self._writing, self._words = WritingSetting(self), WordsSetting(self)
        self._trusted_microphone = context.settings.microphone
        self._tried: list[str | None] = []  # microphones, the latest last
        self._trial = QTimer(self, singleShot=True, interval=_TRIAL_SECONDS * 1000)
        self._trial.timeout.connect(self._give_up_microphone)

    def hideEvent(self, event: QHideEvent) -> None:
        if self._trial.isActive():
            self._give_up_microphone()

    def refresh(self) -> None:
        open_voice = voice_opener(self.context)

        def read() -> tuple[VoiceSettings | str, list[str]]:
            """Neither a broken voice nor a want of microphones may lock anyone out of the other settings."""
            try:
                microphones = [device.name for device in list_microphones()]
            except KoefudeError:
                microphones = []
            try:
                return open_voice().settings, microphones
            except KoefudeError as error:
                return str(error), microphones

        self.context.in_background(read, self._draw)

    def _draw(self, found: tuple[VoiceSettings | str, list[str]]) -> None:
        context, (voice, microphones) = self.context, found
        # Those that were tried come last, or a silent one would bar the way to the rest.
        untried = [name for name in (None, *microphones) if name not in self._tried]
        values = _VALUES | {"microphone": (context.settings.microphone, *untried, *self._tried)}
        widgets: list[QWidget] = []
        for section, names in _SECTIONS.items():
            owner = voice if section == "voice" else context.settings
            if isinstance(owner, str):
                widgets.append(paragraph(self.strings.message(owner), "notice"))
                continue
            person = shortened(getattr(owner, "name", ""), LONGEST_NAME)
            widgets.append(paragraph(self.strings(f"settings.section.{section}", name=person), "heading"))
            for name in names:
                store, restore = partial(self._store, name), partial(self._restore, name)
                widgets.append(Stepper(context, name, values[name], getattr(owner, name), store, restore))
        widgets += [*([LogInSetting(context)] if context.preferences.is_lasting else []), CallSetting(context)]
        widgets.append(whisper := self.whisper.row())
        writing, returning = self._writing.rows()
        words, returning_to_words = self._words.rows()
        stepped = context.preferences.property(_STEPPED)
        context.preferences.setProperty(_STEPPED, "")
        buttons = (button for widget in widgets for button in widget.findChildren(QPushButton))
        focus = next((button for button in buttons if stepped and button.objectName() == stepped), None)
        wanted = self.whisper.take_focus(whisper) or returning or returning_to_words
        self.fill(*widgets, *writing, *words, focus=wanted or focus)

    def _store(self, name: str, value: Any) -> None:
        if name in _SECTIONS["voice"]:
            self.change_voice(lambda voice: voice.configure(**{name: value}))
        elif name == "microphone":
            self._try_microphone(value)
        elif name in ("scanning", "switch_key") and self.context.settings.scanning:
            # Someone who has only the switch could not take this back.
            change = partial(self._change_switch, name, value)
            self.ask(self.strings(f"settings.{name}.question", name=value), self.strings("settings.change"), change)
        else:
            self.context.change_settings(**{name: value})

    def _restore(self, name: str, value: Any) -> None:
        """With no question. If the setting changed the look, another page has taken this one's place."""
        if name in _SECTIONS["voice"]:
            self._store(name, value)
            return
        self.context.change_settings(**{name: value})
        if isValid(self):
            self.refresh()

    def _try_microphone(self, name: str | None) -> None:
        """Someone who has only a voice could not step back from a microphone that hears nothing."""
        self._trusted_microphone = self.context.settings.microphone
        if name == self._trusted_microphone:
            return
        self._tried = [*(each for each in self._tried if each != name), name]
        self.context.preferences.try_out(microphone=name)
        self._trial.start()
        title = name or self.strings("settings.microphone.default")
        question = self.strings("settings.microphone.question", name=title, seconds=_TRIAL_SECONDS)
        keep = page_button(self.strings("settings.microphone.keep"), self._keep_microphone)
        ControlTraits(is_default=True).given_to(keep)
        go_back = page_button(self.strings("voices.cancel"), self._give_up_microphone)
        self.fill(paragraph(question, "notice"), line(keep, go_back), focus=keep)

    def _keep_microphone(self) -> None:
        self._trial.stop()
        self.context.preferences.store(microphone=self.context.settings.microphone)
        self.refresh()

    def _give_up_microphone(self) -> None:
        self._trial.stop()
        self.context.preferences.try_out(microphone=self._trusted_microphone)
        self.refresh()

    def _change_switch(self, name: str, value: Any) -> None:
        self.context.change_settings(**{name: value})
        self.refresh()
