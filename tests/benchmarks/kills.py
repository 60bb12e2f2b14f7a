"""Kills 200 processes as they enrol, teach, undo and save, and fails if anything confirmed is lost."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from measuring import run

from support.kills import survive_kills

KILLS = 200


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["KOEFUDE_HOME"] = home
        tally = survive_kills(Path(home), KILLS, seed=1)
    for name, count in sorted(tally.items()):
        print(f"{name}: {count}")
    print(f"{KILLS} kills lost nothing that had been confirmed")


if __name__ == "__main__":
    run(main)
