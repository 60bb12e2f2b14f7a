"""A real microphone with no hardware: a private PulseAudio server whose input hears what is played into it."""

import contextlib
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from support.programs import PATIENCE, require, running, wait_until


@dataclass(frozen=True)
class VirtualMicrophone:
    env: dict[str, str]  # add these to a process's environment, and this is its only microphone

    def play(self, path):
        """Returns when the whole file has been played."""
        subprocess.run(["paplay", "--device=room", path], env=os.environ | self.env, check=True, timeout=PATIENCE)


@contextlib.contextmanager
def serve_microphone():
    require("pulseaudio", "pactl", "paplay")
    with tempfile.TemporaryDirectory(prefix="pulse") as name:  # pytest's folders can be too long for a socket's name
        folder = Path(name)
        socket, alsa, log = folder / "socket", folder / "alsa.conf", folder / "log"
        # This replaces the whole ALSA set-up, so that a test can never open the developer's own microphone.
        alsa.write_text(f'pcm.default {{ type pulse server "unix:{socket}" device "room.monitor" }}\n')
        env = {"PULSE_SERVER": f"unix:{socket}", "PULSE_COOKIE": str(folder / "cookie"), "ALSA_CONFIG_PATH": str(alsa)}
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
