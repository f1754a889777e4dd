import warnings

import pytest

from course.randomness import ApproximationWarning


@pytest.fixture(autouse=True)
def short_series_are_allowed():
    """Most cases are small enough to check by hand. Tests of the warning use pytest.warns."""
    with warnings.catch_warnings(action="ignore", category=ApproximationWarning):
        yield
