"""Digits as strokes in a unit square, and pictures of them."""

import runpy
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

mnist_digits = runpy.run_path(str(Path(__file__).parents[2] / "resources/recipes/mnist.py"))["digits"]


def arc(x, y, across, down, start, end):
    """Angles are in degrees, anticlockwise from the east."""
    return [(x + across * np.cos(at), y - down * np.sin(at)) for at in np.radians(np.linspace(start, end, 16))]


STROKES = {
    "0": [arc(0.5, 0.5, 0.25, 0.38, 90, 450)],
    "1": [[(0.52, 0.1), (0.48, 0.9)]],
    "2": [[*arc(0.5, 0.32, 0.22, 0.2, 170, -40), (0.25, 0.88), (0.8, 0.88)]],
    "3": [arc(0.48, 0.3, 0.2, 0.18, 150, -90) + arc(0.48, 0.68, 0.24, 0.2, 90, -150)],
    "4": [[(0.5, 0.1), (0.2, 0.65), (0.82, 0.65)], [(0.62, 0.25), (0.62, 0.9)]],
    "5": [[(0.35, 0.1), *arc(0.48, 0.66, 0.24, 0.23, 135, -150)], [(0.35, 0.14), (0.75, 0.14)]],
    "6": [[(0.62, 0.1), (0.4, 0.32), *arc(0.5, 0.68, 0.22, 0.2, 160, 520)]],
    "7": [[(0.25, 0.14), (0.25, 0.35)], [(0.25, 0.14), (0.76, 0.14), (0.5, 0.9)]],
    "8": [arc(0.5, 0.29, 0.18, 0.18, -90, 270), arc(0.5, 0.68, 0.23, 0.21, 90, 450)],
    "9": [[*arc(0.48, 0.31, 0.21, 0.19, 0, 360), (0.62, 0.9)]],
}
ROUND_SIX = [arc(0.52, 0.5, 0.26, 0.4, 50, 200), arc(0.51, 0.65, 0.25, 0.25, 0, 360)]
SCHOOLBOOK = {
    "1": [[(0.32, 0.22), (0.5, 0.1), (0.5, 0.9)], [(0.28, 0.9), (0.72, 0.9)]],
    "6": ROUND_SIX,
    "9": [[(1 - x, 1 - y) for x, y in stroke] for stroke in ROUND_SIX],
}


def written(digit, size=120, pen=7):
    """Black on white, in mode L."""
    picture = Image.new("L", (size, size), "white")
    for stroke in STROKES[digit]:
        ImageDraw.Draw(picture).line([(x * size, y * size) for x, y in stroke], "black", pen, joint="curve")
    return picture
