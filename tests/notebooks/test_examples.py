"""A lab's "A right answer: `call` gives `value`" is what its solution gives."""

import re

import numpy as np
import pytest

from tests.checks.test_exercises import functions_of
from tests.repository import SOLUTIONS, read

EXAMPLES = [
    (path, *found)
    for path in SOLUTIONS
    for cell in read(path).cells
    for found in re.findall(
        r"A right answer: `(\w+\([^`]*\))` gives `([-\d(\[][^`]*)`", cell.source
    )
]


@pytest.mark.parametrize(("path", "call", "value"), EXAMPLES, ids=[e[1][:30] for e in EXAMPLES])
def test_the_example_is_true(path, call, value):
    got, stated = eval(call, functions_of(path)), eval(value)
    places = max(map(len, re.findall(r"\.(\d+)", value)), default=9)
    assert np.hstack([got] if np.isscalar(got) else got) == pytest.approx(
        np.hstack([stated] if np.isscalar(stated) else stated), abs=0.51 * 10.0**-places
    )
