import pytest

from koefude.documents import ruby


@pytest.mark.parametrize(
    ("text", "reading", "usual", "expected"),
    [
        ("申し込", "モウシコ", "もうしこ", {"申": "モウ", "込": "コ"}),
        ("山の手", "さんて", "やまのて", {"山の手": "さんて"}),
        ("東様", "あずま", "ひがしさま", {"東": "あずま"}),
        ("東様", "あずまさま", "ひがしさま", {"東様": "あずまさま"}),
        ("模様", "がら", "もよう", {"模様": "がら"}),
        ("PC", "ぱそこん", "PC", {"PC": "ぱそこん"}),
    ],
)
def test_a_reading_goes_to_the_kanji_that_it_fits_or_else_to_the_whole(text, reading, usual, expected):
    found = ruby.given(text, 0, len(text), reading, usual)
    assert {text[each.start : each.end]: each.reading for each in found} == expected


def test_kana_are_left_out_at_the_ends_but_not_a_variation_selector():
    assert ruby.without_kana("お手紙を", 0, 4) == (1, 3)
    assert ruby.without_kana("かな", 0, 2) == (0, 2)
    assert ruby.without_kana("辻\U000e0100様", 0, 1) == (0, 2)
