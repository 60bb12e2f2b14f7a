"""Runs `koefude ink` on the held-out half of the MNIST sample, saved as PNG files, and prints how many it reads."""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from measuring import run

from support.handwriting import mnist_digits
from support.programs import KOEFUDE


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    digits, pictures = zip(*mnist_digits("held-out"), strict=True)
    names = [f"{number}.png" for number in range(len(pictures))]
    command = [KOEFUDE, "ink", *names]
    with tempfile.TemporaryDirectory() as folder:
        for name, picture in zip(names, pictures, strict=True):
            picture.save(Path(folder, name))
        lines = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    errors = Counter((digit, line) for digit, line in zip(digits, lines, strict=True) if line != digit)
    right = len(digits) - errors.total()
    print(f"{right} of {len(digits)} right: {right / len(digits):.1%}")
    for (digit, line), count in errors.most_common(5):
        print(f"{digit} read as {line or 'blank'}: {count}")


if __name__ == "__main__":
    run(main)
