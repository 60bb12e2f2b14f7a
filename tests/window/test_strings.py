import json
import re

import koefude_resources
from koefude_app.window.strings import LANGUAGES, Strings


def test_every_language_has_the_same_keys_and_blanks():
    def blanks(language):
        parts = (koefude_resources.FOLDER / "translations" / language).glob("*.json")
        strings = [item for part in parts for item in json.loads(part.read_bytes()).items()]
        assert len(dict(strings)) == len(strings), "a key stands in two files"
        return {key: set(re.findall(r"{\w+}", text)) for key, text in strings}

    assert {"en", "ja"} <= set(LANGUAGES)
    assert all(blanks(language) == blanks("en") for language in LANGUAGES)


def test_a_chosen_language_is_used_and_an_unknown_one_is_not():
    assert Strings("ja")("command.save") == "保存"
    assert Strings("xx").language == Strings().language
