import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from koefude.documents import files
from koefude.storage.textfiles import TextFile
from support.manuscripts import LETTER
from support.programs import PATIENCE, require

FOREIGN = Path(__file__).parents[1] / "documents" / "samples" / "libreoffice.docx"


@pytest.fixture
def letter(tmp_path):
    files.write(tmp_path / "手紙.html", LETTER, TextFile(""), False)
    return tmp_path / "手紙.html"


def test_a_letter_goes_through_every_format_and_again_over_our_own_files(run, letter):
    for kind in ("docx", "odt", "HTM") * 2:
        source, letter = letter, letter.with_name(f"copy.{kind}")
        outcome = run("export", source, letter)
        assert (outcome.status, outcome.lines, outcome.notices) == (0, [f"exported {source} to {letter}"], [])
    assert files.read(letter).manuscript == LETTER


def test_what_is_left_behind_is_named(run, tmp_path):
    left, plain = run("export", FOREIGN, tmp_path / "a.txt").notices
    assert "pictures" in left and "comments" in left and "no formatting" in plain
    assert "枠の中" in (tmp_path / "a.txt").read_text("utf-8")


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [
        ("手紙.html", "手紙.html", "itself"),
        ("手紙.html", "theirs.docx", "another program"),
        ("手紙.html", "a.rtf", "names no format"),
        ("missing.txt", "a.odt", "no document"),
        ("folder.docx", "a.odt", "folder.docx"),
        ("手紙.html", "手紙.html/a.odt", "a.odt"),
    ],
)
def test_a_refusal_changes_no_file(run, letter, tmp_path, source, target, cause):
    (tmp_path / "theirs.docx").write_bytes(FOREIGN.read_bytes())
    (tmp_path / "folder.docx").mkdir()
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.iterdir()}
    assert run("export", tmp_path / source, tmp_path / target).is_refusal(cause)
    assert {path: path.is_file() and path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.linux  # elsewhere there is always a display
def test_a_vertical_pdf_needs_no_display_and_is_read_by_its_columns(letter):
    require("pdftotext")
    env = os.environ | {"DISPLAY": "", "WAYLAND_DISPLAY": "", "QT_QPA_PLATFORM": "xcb"}
    pdf, options = letter.with_suffix(".pdf"), {"check": True, "timeout": PATIENCE, "capture_output": True}
    subprocess.run([sys.executable, "-m", "koefude_app", "export", letter, pdf], env=env, **options)
    boxes = subprocess.run(["pdftotext", "-bbox", pdf, "-"], **options).stdout.decode()
    assert re.search(r'width="72[89].*height="51[56]', boxes)
    lefts = {word: float(left) for left, word in re.findall(r'xMin="([\d.]+)".*>(.+)</word>', boxes)}
    assert "拝啓、3月15日に「コーヒー」を。" in "".join(lefts)
    assert lefts["あいさつ"] > lefts["春のご挨拶"] > lefts["はいけい"] > lefts["敬具"]
