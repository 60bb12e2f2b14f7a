"""Plays sound files into the room for tests under Wine, whose own playing is slow to start and breaks up under load.

A file `NAME.play` in the folder is played until it ends or is deleted. `NAME.status` then holds paplay's exit status.
"""

import subprocess
import sys
import time
from pathlib import Path


def serve(folder: Path) -> None:
    players: dict[Path, subprocess.Popen[bytes]] = {}
    while True:
        wanted = set(folder.glob("*.play"))
        for request in wanted - players.keys():
            players[request] = subprocess.Popen(["paplay", "--device=room", request])
        for request, player in list(players.items()):
            if request not in wanted:
                player.kill()
                players.pop(request).wait()
            elif player.returncode is None and player.poll() is not None:
                (draft := request.with_suffix(".draft")).write_text(str(player.returncode))
                draft.rename(request.with_suffix(".status"))
        time.sleep(0.02)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
