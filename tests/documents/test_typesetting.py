"""Lines and pages, measured with a font whose Latin letters are half as wide as its kanji."""

import itertools
import re
from collections import Counter

import pytest
from hypothesis import HealthCheck, given, settings

from koefude.documents.page_setup import POINTS_PER_MM, PageSetup
from koefude.documents.paragraphs import Manuscript, Paragraph, TextRun, from_text
from koefude.documents.typesetting import typeset
from support.manuscripts import manuscripts

SQUARE = 11 / POINTS_PER_MM  # of a character of the body, in millimetres


def measure(text, _styles):
    return sum(0.5 if letter.isascii() else 1 for letter in text)


def pages(paragraphs, is_vertical=True):
    """On paper that has room for five characters each way, and so for two lines."""
    return list(typeset(Manuscript(paragraphs, PageSetup(5 * SQUARE, 5 * SQUARE, (0,) * 4, is_vertical)), measure))


@pytest.mark.parametrize("is_vertical", [False, True])
@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("あいうえお。かき", ["あいうえお。", "かき"]),
        ("あいうえお」か", ["あいうえ", "お」か"]),
        ("あいうえお。」", ["あいうえ", "お。」"]),
        ("あいうえ「お」", ["あいうえ", "「お」"]),
        ("あいうえきっぷ", ["あいうえ", "きっぷ"]),
        ("あいうえ……", ["あいう", "え……"]),
        ("あいう hello", ["あいう", "hello"]),
        ("abcdefghijkl", ["abcdefghij", "kl"]),
        ("ーーーーーー", ["ーーーーー", "ー"]),
    ],
)
def test_lines_break_by_the_rules(text, lines, is_vertical):
    [page] = pages(from_text(text), is_vertical)
    found = itertools.groupby(page, lambda piece: piece.x if is_vertical else piece.y)
    assert ["".join(piece.text for piece in line) for _, line in found] == lines


def test_columns_run_from_the_right_with_their_indent_and_ruby_on_the_right():
    [[base, first, second, below], [overleaf]] = pages(
        [
            Paragraph((TextRun("東", ruby="とう"),), indent=1),
            Paragraph((TextRun("下"),), alignment="right"),
            *from_text("次"),
        ]
    )
    assert (base.y, first.y, second.y, below.y, overleaf.y) == pytest.approx((11, 11, 16.5, 44, 0))
    assert first.x - first.size / 2 >= base.x + base.size / 2
    assert overleaf.x == base.x > below.x


def test_in_a_column_only_a_short_number_by_itself_stands_upright():
    poses = [(piece.text, piece.pose) for page in pages(from_text("①1月15日2027年 B5 ①")) for piece in page]
    assert [text for text, pose in poses if pose == "square"] == ["1", "15"]
    assert [text.strip() for text, pose in poses if pose == "sideways"] == ["2027", "B5"]
    assert ("①", "upright") in poses


@settings(derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck))
@given(manuscripts)
def test_every_character_is_set_once_and_on_the_paper(manuscript):
    page, placed = manuscript.page, [piece for page in typeset(manuscript, measure) for piece in page]

    def letters(texts):
        return Counter(re.sub(r"[\s\d.•・]", "", "".join(texts)))

    runs = [run for paragraph in manuscript.paragraphs for run in paragraph.runs]
    assert letters(piece.text for piece in placed) == letters(run.text + run.ruby for run in runs)
    shown = [piece for piece in placed if piece.text.strip(" 、。")]
    assert all(piece.x <= POINTS_PER_MM * page.width and piece.y <= POINTS_PER_MM * page.height for piece in shown)
