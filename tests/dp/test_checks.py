import numpy as np
import pytest

from koefude import dp

GOOD = np.ones((3, 2))
CALLS = pytest.mark.parametrize(
    "call",
    [
        dp.align,
        lambda a, b, **options: dp.Bank([GOOD, b]).distances(a, **options),
        lambda a, b, **options: dp.Bank([GOOD, b]).nearest(a, 1, **options),
    ],
    ids=["align", "distances", "nearest"],
)


@CALLS
@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([[1, np.nan]], "NaN"),
        ([[1, -np.inf]], "infinity"),
        ([[1, 1e30]], "beyond"),
        ([], "empty"),
        (np.ones((0, 2)), "empty"),
        (np.ones((2, 0)), "empty"),
        (np.ones((3, 5)), "channels"),
        (np.ones((3, 2, 2)), "dimensions"),
        (1.0, "dimensions"),
        ([[1, 2], [3]], "ragged"),
        ([["a", "b"]], "real numbers"),
        ([[1j, 2]], "real numbers"),
        (None, "real numbers"),
    ],
)
def test_bad_frames(call, bad, message):
    for pair in (bad, GOOD), (GOOD, bad):
        with pytest.raises(ValueError, match=message):
            call(*pair)


@CALLS
@pytest.mark.parametrize(
    ("name", "value"), [("pattern", "sym"), ("pattern", []), ("metric", "l7"), ("window", -1), ("window", 0.5)]
)
def test_bad_options(call, name, value):
    with pytest.raises(ValueError, match=name):
        call(GOOD, GOOD, **{name: value})


def test_bad_banks():
    with pytest.raises(ValueError, match="empty"):
        dp.Bank([])
    with pytest.raises(ValueError, match="template 1 holds NaN"):
        dp.Bank([[1.0], [np.nan]])
    with pytest.raises(ValueError, match="threads"):
        dp.Bank([GOOD], threads=0)
    with pytest.raises(ValueError, match="k is 0"):
        dp.Bank([GOOD]).nearest(GOOD, k=0)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"moves": []}, "lists of steps"),
        ({"moves": [[]]}, "lists of steps"),
        ({"moves": [(1, 1, 1)]}, "lists of steps"),
        ({"moves": [[(0, 0, 1)]]}, "advance"),
        ({"moves": [[(-1, 2, 1)]]}, "advance"),
        ({"moves": [[(1.5, 1, 1)]]}, "advance"),
        ({"moves": [[(1, 1, -1)]]}, "weight"),
        ({"moves": [[(1, 1, np.nan)]]}, "weight"),
        ({"divide_by": "N"}, "divide by"),
        ({"openings": [[(1, 0, 1)]]}, "enter the grid"),
    ],
)
def test_bad_patterns(fields, message):
    with pytest.raises(ValueError, match=message):
        dp.Pattern(**{"moves": [[(1, 1, 1)]]} | fields)
