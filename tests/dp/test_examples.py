import doctest

import pytest

from koefude.dp import alignment, bank, detours, metrics, patterns


@pytest.mark.parametrize("module", [alignment, bank, detours, metrics, patterns])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed
