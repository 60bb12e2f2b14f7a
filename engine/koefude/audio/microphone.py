"""Sound from a microphone, through PortAudio, at the device's own rate."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from koefude.arrays import Floats
from koefude.errors import KoefudeError


@dataclass(frozen=True)
class Device:
    name: str
    rate: int  # Hz
    channels: int
    default: bool


def list_microphones() -> list[Device]:
    """Every device that can record. Raises KoefudeError without PortAudio."""
    return list(_inputs().values())


class Microphone:
    """The input with this name, or with this in its name; by default, the system's own choice.

    Names are used because device numbers change when things are plugged in.
    """

    def __init__(self, name: str | None = None) -> None:
        inputs = _inputs()
        self._number = _choose(inputs, name)
        self._stream: Any = None
        self.name = inputs[self._number].name
        self.rate = inputs[self._number].rate

    def start(self, feed: Callable[[Floats], None], on_overflow: Callable[[], None]) -> None:
        """Hand mono blocks to `feed`, and call `on_overflow` wherever the device dropped audio.

        Both are called on the audio thread, so they must return at once.
        """

        def deliver(block: Floats, frames: int, time: object, status: Any) -> None:
            if status.input_overflow:
                on_overflow()
            feed(block[:, 0].copy())  # PortAudio reuses its buffer

        self.stop()
        sounddevice = _sounddevice()
        try:
            self._stream = sounddevice.InputStream(
                device=self._number, samplerate=self.rate, channels=1, dtype="float32", callback=deliver
            )
            self._stream.start()
        except sounddevice.PortAudioError as error:
            self.stop()
            raise KoefudeError(
                f"Cannot open the microphone '{self.name}' ({error.args[0]}). "
                "Check that it is plugged in and that no other program holds it."
            ) from error

    def stop(self) -> None:
        """Release the device. Nothing is fed after this returns."""
        stream, self._stream = self._stream, None
        if stream is not None:
            stream.stop(ignore_errors=True)  # it may have been unplugged
            stream.close(ignore_errors=True)


def _sounddevice() -> Any:
    """Imported late, since importing it loads and starts PortAudio, which nothing else needs."""
    try:
        import sounddevice
    except OSError as error:
        raise KoefudeError(
            "The microphone needs the PortAudio library. Install it (on Debian and Ubuntu: apt install libportaudio2)."
        ) from error
    except Exception as error:  # its own error class is out of reach when the import fails
        raise KoefudeError(f"PortAudio did not start ({error}). Check that the sound system is running.") from error
    return sounddevice


def _inputs() -> dict[int, Device]:
    sounddevice = _sounddevice()
    default = sounddevice.default.device[0]
    return {
        number: Device(info["name"], round(info["default_samplerate"]), info["max_input_channels"], number == default)
        for number, info in enumerate(sounddevice.query_devices())
        if info["max_input_channels"] > 0
    }


def _choose(inputs: dict[int, Device], name: str | None) -> int:
    if not inputs:
        raise KoefudeError("No microphone was found. Plug one in, then start Koefude again.")
    # Windows lists one microphone several times, once for each sound system: the default comes first.
    numbers = sorted(inputs, key=lambda number: not inputs[number].default)
    if not name:
        return numbers[0]
    names = {number: inputs[number].name.casefold() for number in numbers}
    wanted = name.casefold()
    matches = [n for n in numbers if wanted == names[n]] or [n for n in numbers if wanted in names[n]]
    if not matches:
        raise KoefudeError(f"No microphone has {name!r} in its name. Choose one of {_quoted(inputs, numbers)}.")
    if len({names[number] for number in matches}) > 1:
        raise KoefudeError(
            f"Several microphones have {name!r} in their names. Choose one of {_quoted(inputs, matches)}."
        )
    return matches[0]


def _quoted(inputs: dict[int, Device], numbers: list[int]) -> str:
    return ", ".join(dict.fromkeys(repr(inputs[number].name) for number in numbers))
