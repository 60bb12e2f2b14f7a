import doctest
import re
from pathlib import Path

import pytest

from koefude.dp import alignment, bank, detours, metrics, patterns


@pytest.mark.parametrize("module", [alignment, bank, detours, metrics, patterns])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_the_manual_runs():
    manual = (Path(__file__).parents[2] / "docs" / "dp.md").read_text(encoding="utf-8")
    names = {"query": [1, 3, 3], "u": 2}
    for example in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(example, names)
    assert names["found"].cost == 9
