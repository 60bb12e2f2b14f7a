import subprocess
import sys
from pathlib import Path

import soundfile

from koefude.audio.sound import RATE
from koefude.syllables import BASIC
from support.speech import syllable

PAPERS = Path(__file__).parent / "benchmarks" / "papers.py"


def compare(*words):
    return subprocess.run([sys.executable, PAPERS, *words], capture_output=True, encoding="utf-8")


def test_a_comparison_runs_on_another_corpus(tmp_path):
    for take in range(2):
        folder = tmp_path / "voices" / "demo" / str(take)
        folder.mkdir(parents=True)
        for kana in BASIC:
            soundfile.write(folder / f"{kana}.flac", syllable(kana, take), RATE)
    done = compare("--corpus", tmp_path, "--only", "pruning", "--only", "symmetry")
    assert "136 syllables of 1 voices" in done.stdout
    rows = [line.split("|") for line in done.stdout.splitlines() if line.startswith("| 1.")]
    listed = [float(row[3].strip(" %")) for row in rows]
    assert listed == sorted(listed)
    assert listed[0] > 70
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith(f"No speaker in {tmp_path / 'digits'} has 20 full takes.")
