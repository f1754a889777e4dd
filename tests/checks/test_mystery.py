"""Each mystery generator has the fault that lab 04 says it has, whatever the seed."""

import numpy as np
import pytest

from course import randomness
from course.checks import mystery


@pytest.mark.parametrize(
    "seed", [1, *(pytest.param(s, marks=pytest.mark.slow) for s in (0, 2**40))]
)
def test_the_diagnoses_can_be_reached(seed):
    u = {name: mystery(name, seed=seed) for name in "ABCDE"}
    assert np.unique(u["A"][:30_000].reshape(-1, 3) @ [9, 6, 1] % 1).size == 1
    assert randomness.serial(u["A"], 3).pvalue < 1e-9
    assert randomness.correlogram(u["B"], 50).argmax() == 16
    assert randomness.battery(u["C"], alpha=0.001)
    assert np.array_equal(u["D"][6007:], u["D"][:-6007])
    assert randomness.chi_square(u["E"], 50).pvalue < 1e-9
