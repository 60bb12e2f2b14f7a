"""What `auto` costs beside a release's: enrolling three takes of 68 syllables, and recognising one syllable."""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
sys.path.insert(0, str(Path(__file__).parents[1]))

from measuring import judge, milliseconds, run, show

from koefude.audio.segmenter import cut_take
from koefude.audio.sound import RATE
from koefude.syllables import BASIC
from koefude.voice import Take, Voice
from support.speech import in_room, syllable


def takes(seeds, labels=BASIC):
    return [Take(kana, cut_take([in_room([syllable(kana, seed)])], RATE)) for seed in seeds for kana in labels]


def measure(method, folder):
    """Seconds of one core to cut, store and prepare the takes, and to recognise a syllable."""
    warm_up = Voice.open(folder / f"warm-{method}.koefude", create=True)
    warm_up.enroll(takes(range(2), "あかさ"))
    warm_up.recognizer(method).recognize(takes([3], "あ")[0].sound)

    began = time.process_time()
    voice = Voice.open(folder / f"{method}.koefude", create=True)
    voice.enroll(takes(range(3)))
    recognizer = voice.recognizer(method)
    enrolling = time.process_time() - began

    spoken, latest = takes(range(3, 6)), {}
    began = time.process_time()
    for take in spoken:
        now = recognizer.after(latest) if hasattr(recognizer, "after") else recognizer  # the release has no shift
        now.recognize(take.sound)
        latest[take.label] = take.sound
    return enrolling, (time.process_time() - began) / len(spoken)


def measure_in(tree, method):
    """In a process of its own, on the code in that folder."""
    code = os.pathsep.join(str(tree / folder) for folder in ("engine", "resources"))
    command = [sys.executable, __file__, "--only", method]
    return json.loads(
        subprocess.run(command, env=os.environ | {"PYTHONPATH": code}, stdout=subprocess.PIPE, check=True).stdout
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default="765b01d", metavar="COMMIT", help="by default, that of 0.1.0")
    parser.add_argument("--only", metavar="METHOD", help="print this method's two times, and compare nothing")
    options, project = parser.parse_args(), Path(__file__).parents[2]
    with tempfile.TemporaryDirectory() as folder:
        if options.only:
            return print(json.dumps(measure(options.only, Path(folder))))
        archive = ["git", "-C", project, "archive", options.release, "engine", "resources"]
        with tarfile.open(
            fileobj=io.BytesIO(subprocess.run(archive, stdout=subprocess.PIPE, check=True).stdout)
        ) as files:
            files.extractall(folder, filter="data")
        released, auto = measure_in(Path(folder), "auto"), measure_in(project, "auto")
    show(
        ["", "Released", "Now", "Ratio"],
        [
            ("Enrolling", f"{released[0]:.1f} s", f"{auto[0]:.1f} s", f"{auto[0] / released[0]:.2f}"),
            ("A syllable", milliseconds(released[1]), milliseconds(auto[1]), f"{auto[1] / released[1]:.2f}"),
        ],
    )
    return judge(
        {
            "enrolling takes no longer": auto[0] <= released[0],
            "a syllable at most three times": auto[1] <= 3 * released[1],
        }
    )


if __name__ == "__main__":
    run(main)
