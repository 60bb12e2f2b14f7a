import json
import re

import koefude_resources
from koefude_app.window.strings import LANGUAGES, Strings


def test_every_language_has_the_same_keys_and_blanks():
    def blanks(language):
        strings = json.loads((koefude_resources.FOLDER / "translations" / f"{language}.json").read_bytes())
        return {key: set(re.findall(r"{\w+}", text)) for key, text in strings.items()}

    assert {"en", "ja"} <= set(LANGUAGES)
    assert all(blanks(language) == blanks("en") for language in LANGUAGES)


def test_a_chosen_language_is_used_and_an_unknown_one_is_not():
    assert Strings("ja")("command.save") == "保存"
    assert Strings("xx").language == Strings().language
