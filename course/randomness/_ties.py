"""Get a series ready for a test in which ties matter. ``_core.ties`` says what a tie is."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from course._core.inputs import Floats, as_series
from course._core.series import require_variation
from course._core.ties import (
    INHERITED_ERROR,
    LARGEST_EXACT_INTEGER,
    rounding_allowance,
    rounding_bound,
)
from course.randomness._result import VALUES_FOR_SEED


@dataclass(frozen=True)
class Measurements:
    """A series that is ready to be compared. The user's numbers are ``origin + values``."""

    values: Floats
    origin: int


def as_measurements(x: Any, at_least: int) -> Measurements:
    """Check a series for a test that does not depend on its origin. It must not be constant."""
    values = as_series(x, at_least=at_least)

    # Floats cannot tell very large integers apart, so measure those from the smallest of them.
    origin = 0
    if abs(values[0]) > LARGEST_EXACT_INTEGER / 2 and np.asarray(x).dtype.kind != "f":
        exact = np.array([int(value) for value in x], dtype=object)
        if 0 < exact.max() - exact.min() < LARGEST_EXACT_INTEGER / 2:
            origin = exact.min()
            values = (exact - origin).astype(float)

    require_variation(values)
    return Measurements(values, origin)


def with_ties_made_exact(x: Measurements) -> Floats:
    """Return values in the same order as x, in which ties are exactly equal."""
    bound = rounding_bound(x.values)
    with np.errstate(over="ignore"):  # A difference that overflows is not a tie.
        # Usually nothing needs to change. The tests compare neighbours, and if any are tied, the
        # order of the first values also fixes the seed for breaking those ties.
        steps = np.diff(x.values)
        np.abs(steps, out=steps)
        if steps.min() > bound:
            return x.values
        first_gaps = np.diff(np.sort(x.values[:VALUES_FOR_SEED]))
        if not any(np.any((gaps > 0) & (gaps <= bound)) for gaps in (steps, first_gaps)):
            return x.values

        distinct = np.unique(x.values)
        starts_group = np.diff(distinct) > rounding_allowance(distinct)
    # Replace each value by the number of its group.
    return np.searchsorted(distinct[1:][starts_group], x.values, side="right").astype(float)


def allowance_at_edges(u: Floats) -> float:
    """Return how far a uniform may lie below an edge, and still be counted as lying on the edge.

    Values that repeat have been rounded, or are discrete, so some may be meant to equal an edge.
    Values that do not repeat are taken to be continuous, and are compared exactly.
    """
    sample = np.sort(u[:1000])
    return INHERITED_ERROR if np.any(sample[1:] == sample[:-1]) else 0.0
