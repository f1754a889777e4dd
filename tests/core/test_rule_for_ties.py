"""Every method that cuts a series at its mean agrees on which values equal the mean."""

import numpy as np
import pytest

from course import bootstrap, output, randomness

COUNTS = np.random.default_rng(2).permutation([1, 2, 3] * 200)
RUNS = 1 + np.count_nonzero(np.diff(COUNTS > 2))
FORMS = {
    "tenths": 0.1 * COUNTS,
    "far from zero": 0.7 * COUNTS + 1e9,
    "gaps between times": np.diff(np.cumsum(0.1 * COUNTS), prepend=0),
    "32-bit floats": (0.1 * COUNTS).astype(np.float32),
    "a list of 32-bit floats": (0.7 * COUNTS).astype(np.float32).tolist(),
}


@pytest.mark.parametrize("x", FORMS.values(), ids=FORMS)
def test_the_runs_are_those_of_the_exact_values(x):
    assert randomness.runs_above_below(x, "mean", ties="below").runs == RUNS
    assert len(bootstrap.ThresholdRuns(x).runs) == RUNS
    assert output.threshold_bootstrap(x, count=10, rng=1).df == RUNS // 2 - 1
