import subprocess
import sys

import pytest

from koefude.language.kana import is_reading, to_hiragana, to_katakana, to_reading


def test_the_two_scripts_change_places_and_nothing_else_moves():
    assert to_katakana("ぁゔんー、漢aｱ") == "ァヴンー、漢aｱ"
    assert to_hiragana("ァヴンー、漢aヶ") == "ぁゔんー、漢aヶ"


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("ｶﾞｯﾂﾎﾟｰｽﾞ｡", "がっつぽーず。"),
        ("ヴう゛ｳﾞウ\u3099", "ゔゔゔゔ"),
        ("は゜あ゛", "ぱあ゛"),
        ("Ａa１①\ufa19", "Ａa１①\ufa19"),
    ],
)
def test_only_kana_are_normalised(text, reading):
    assert to_reading(text) == reading


def test_a_reading_is_hiragana_throughout():
    assert is_reading("こーひー")
    assert not any(map(is_reading, ["", "コーヒー", "お茶", "あ\n"]))


def test_kana_load_without_the_compiler():
    script = "import sys, koefude.language.kana; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
