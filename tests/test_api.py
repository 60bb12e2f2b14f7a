import importlib
import re
from pathlib import Path

import pytest

from koefude.dictation.demo import DEMO_RECORDING

PAGE = (Path(__file__).parents[1] / "docs" / "api.md").read_text("utf-8")


@pytest.mark.parametrize(("name", "row"), re.findall(r"^\| \[?`(koefude[\w.]*)`\S* \|(.*)$", PAGE, re.MULTILINE))
def test_the_listed_names_exist_and_no_exported_one_is_missing(name, row):
    module, listed = importlib.import_module(name), set(re.findall(r"`(\w+)`", row))
    assert all(hasattr(module, each) for each in listed)
    assert listed == set(getattr(module, "__all__", listed))


def test_the_example_dictates(tmp_path):
    names = {
        "voice_path": tmp_path / "me.koefude",
        "takes_folder": DEMO_RECORDING.parent / "takes",
        "recording_path": DEMO_RECORDING,
    }
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    assert names["lines"] == ["私は声で手紙を書きます"]
