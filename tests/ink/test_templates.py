from pathlib import Path

import pytest

from koefude.errors import KoefudeError
from koefude.ink import load_templates, read_digit
from koefude.ink.templates import BUNDLED, format_templates
from support.handwriting import written


def test_a_file_of_version_1_is_read_and_used():
    templates = load_templates(Path(__file__).parents[1] / "formats/ink-1.txt")
    assert [(each.digit, each.bias, each.directions.tolist()) for each in templates] == [
        ("1", 0, [4]),
        ("7", -0.5, [0, 5]),
    ]
    assert [read_digit(written(digit), templates).digit for digit in "17"] == ["1", "7"]


def test_the_bundled_file_is_written_as_it_is_read():
    assert BUNDLED.read_text().endswith(format_templates(load_templates(BUNDLED)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "Line 1 .* not `koefude-ink 1`"),
        ("# new\nkoefude-ink 2\n1 0 50,0 S 50,100", "Line 2 .* Update Koefude"),
        ("koefude-ink 1", "0 templates"),
        ("koefude-ink 1\n\n1 0 50,0 S", "Line 3 .* a direction"),
        ("koefude-ink 1\n12 0 50,0 S 50,100", "Line 2 .* not a digit"),
        ("koefude-ink 1\n1 nan 50,0 S 50,100", "Line 2 .* a number"),
        ("koefude-ink 1\n1 0 50,0 down 50,100", "Line 2 .* not a direction"),
        ("koefude-ink 1\n1 0 50 S 50,100", "Line 2 .* not a place"),
        ("koefude-ink 1\n1 0 50,0 S 50,101", "Line 2 .* 0 to 100"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, cause):
    (tmp_path / "mine.txt").write_text(text)
    with pytest.raises(KoefudeError, match=cause):
        load_templates(tmp_path / "mine.txt")
