import pytest
from PIL import Image

from support.handwriting import written


@pytest.fixture
def four(tmp_path):
    written("4").save(tmp_path / "four.png")
    return tmp_path / "four.png"


def test_each_image_has_a_line_and_a_blank_one_has_a_notice(run, four, tmp_path):
    Image.new("RGB", (40, 40), "white").save(blank := tmp_path / "blank.jpg")
    outcome = run("ink", four, blank, four, "--draw", tmp_path / "fitted")
    assert (outcome.status, outcome.lines, len(outcome.notices)) == (0, ["4", "", "4"], 1)
    assert "blank.jpg shows no writing" in outcome.notices[0]
    (drawing,) = (tmp_path / "fitted").iterdir()
    with Image.open(drawing) as picture:
        assert {(0, 0, 0), (232, 89, 12)} <= {color for _, color in picture.getcolors(10**5)}


def test_other_templates_can_be_used(run, four, tmp_path):
    (tmp_path / "mine.txt").write_text("koefude-ink 1\n1 0 50,0 S 50,100")
    assert run("ink", four, "--templates", tmp_path / "mine.txt").lines == ["1"]


def test_one_drawing_never_replaces_another_of_the_same_run(run, four, tmp_path):
    assert run("ink", four, four.with_suffix(".jpg"), "--draw", tmp_path).is_refusal("the same file")


def test_a_file_without_permission_is_bad_input_and_not_bad_usage(run, tmp_path, monkeypatch):
    monkeypatch.setattr("os.access", lambda *_: False)  # a file's mode would not stop root
    (image := tmp_path / "a.png").touch()
    assert run("ink", image).is_refusal("a.png")


def test_what_cannot_be_read_is_refused_in_a_line(run, four, tmp_path):
    assert run("ink", tmp_path / "absent.png").is_refusal("Can't read")
    assert run("ink", tmp_path).is_refusal("Can't read")
    for content, cause in {
        four.read_bytes()[:200]: "damaged",
        b"": "not an image",
        b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n": "not an image",
        b"P5 9000 9000 255 ": "64 million pixels",
        b"P5 90000 90000 255 ": "64 million pixels",
    }.items():
        four.write_bytes(content)
        assert run("ink", four).is_refusal(cause)
