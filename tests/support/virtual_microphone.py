"""A real microphone with no hardware: a private PulseAudio server whose input hears what is played into it.

Its loudspeaker plays into the same room, so a program that speaks hears itself. Under Wine, .ci/windows runs the
server and the player, and the room is Windows's default loudspeaker and microphone.
"""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
import uuid
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from koefude.audio.sound import RATE
from support.programs import PATIENCE, require, require_test_desktop, running, wait_until

WINDOWS_PLAYER = """
import sys, sounddevice, soundfile
samples, rate = soundfile.read(sys.argv[1], dtype="float32", always_2d=True)
with sounddevice.OutputStream(rate, channels=samples.shape[1], latency=0.5) as stream:
    stream.write(samples)
"""
WINDOWS_RECORDER = f"""
import os, sounddevice
with sounddevice.RawInputStream({RATE}, channels=1, dtype="float32", latency=0.2) as stream:
    while True:
        os.write(1, stream.read({RATE // 50})[0])
"""


@dataclass(frozen=True)
class RequestedSound:
    """A file that .ci/wine_player.py has been asked to play. It is waited for as a process is."""

    status: Path

    def wait(self, seconds):
        deadline = time.monotonic() + seconds
        while not self.status.exists() and time.monotonic() < deadline:
            time.sleep(0.02)
        return int(self.status.read_text())


@contextlib.contextmanager
def requested(path, folder):
    copy = shutil.copyfile(path, Path(folder, uuid.uuid4().hex))
    request = copy.rename(copy.with_suffix(".play"))
    try:
        yield RequestedSound(copy.with_suffix(".status"))
    finally:
        request.unlink()


@dataclass(frozen=True)
class VirtualMicrophone:
    env: dict[str, str]  # add these to a process's environment, and this is its only microphone and loudspeaker

    def play(self, path):
        """Returns when the whole file has been played."""
        with self.playing(path) as player:
            assert player.wait(PATIENCE) == 0

    def playing(self, path):
        """Plays until the block ends."""
        if sys.platform == "win32" and (folder := os.environ.get("KOEFUDE_TEST_PLAYER")):
            return requested(path, folder)
        player = [sys.executable, "-c", WINDOWS_PLAYER] if sys.platform == "win32" else ["paplay", "--device=room"]
        return running([*player, path], env=os.environ | self.env)

    @contextlib.contextmanager
    def record(self):
        """Yields a function that returns all that has sounded in the room so far, at the engine's rate."""
        if sys.platform == "win32":
            command = [sys.executable, "-c", WINDOWS_RECORDER]
        else:
            require("parec")
            command = ["parec", "--device=room.monitor", "--format=float32le", f"--rate={RATE}", "--channels=1"]
            command.append("--latency-msec=20")
        with tempfile.TemporaryDirectory() as name:
            raw, log = Path(name, "room"), Path(name, "log")
            with (
                raw.open("wb") as output,
                log.open("wb") as errors,
                running(command, env=os.environ | self.env, stdout=output, stderr=errors) as parec,
            ):

                def so_far():
                    enough = raw.stat().st_size + 4 * RATE // 10  # a tenth of a second may still be on its way
                    wait_until(lambda: raw.stat().st_size >= enough, parec, log)
                    return np.fromfile(raw, "<f4", raw.stat().st_size // 4)

                so_far()
                yield so_far


@contextlib.contextmanager
def serve_microphone():
    if sys.platform == "win32":
        require_test_desktop()
        yield VirtualMicrophone({})
        return
    require("pulseaudio", "pactl", "paplay")
    with tempfile.TemporaryDirectory(prefix="pulse") as name:  # pytest's folders can be too long for a socket's name
        folder = Path(name)
        socket, alsa, log = folder / "socket", folder / "alsa.conf", folder / "log"
        # This replaces the whole ALSA set-up, so that a test can never open the developer's own microphone.
        pulse = f'type pulse server "unix:{socket}" device'
        alsa.write_text(
            f'pcm.default {{ type asym capture.pcm {{ {pulse} "room.monitor" }} playback.pcm {{ {pulse} "room" }} }}\n'
        )
        env = {"PULSE_SERVER": f"unix:{socket}", "PULSE_COOKIE": str(folder / "cookie"), "ALSA_CONFIG_PATH": str(alsa)}
        # Nor can it reach, or start, the developer's Speech Dispatcher, which would speak outside the room.
        env |= {"SPEECHD_ADDRESS": f"unix_socket:{folder}/no-speech", "SPEECHD_CMD": "/bin/false"}
        command = [
            *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", f"--log-target=file:{log}"),
            # Without norewinds the sink works two seconds ahead, and a new listener waits that long.
            "--load=module-null-sink sink_name=room rate=48000 norewinds=1",
            f"--load=module-native-protocol-unix socket={socket} auth-anonymous=1",
        ]
        private = {"PATH": os.environ["PATH"], "HOME": name, "XDG_RUNTIME_DIR": name}
        # With no bus to reach, it leaves the desktop's own sound server alone.
        private |= dict.fromkeys(("DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"), f"unix:path={folder}/no-bus")

        def answers():
            return subprocess.run(["pactl", "info"], env=private | env, capture_output=True).returncode == 0

        log.touch()
        with running(command, env=private) as server:
            wait_until(answers, server, log)
            yield VirtualMicrophone(env)
