"""Checks on what the tests of fit are given: a sample with its distribution, or counts."""

import reprlib
from collections import Counter
from typing import Any

import numpy as np

from course._core.distributions import is_discrete
from course._core.functions import as_cdf, require_rising
from course._core.inputs import Floats, as_series
from course._core.labels import labels_of, matched_by_label, without_labels
from course._core.warnings import warn

VALUES_TO_INSPECT = 10_000  # Checks that need a sort look at only this many values.


def cdf_values(cdf: Any, x: Floats) -> Floats:
    """Return F(x) for each value in a sample, where F is a continuous distribution function."""
    if is_discrete(cdf):
        raise ValueError(
            "This distribution is discrete, but the test needs a continuous one. "
            "Count how often each value occurs, and use chi_square_counts."
        )
    u = as_cdf(cdf)(x)
    order = np.argsort(x[:VALUES_TO_INSPECT])
    require_rising(x[order], u[order])
    return u


def caution_if_tied(ordered: Floats, most: int) -> tuple[str, ...]:
    """Return a caution if a value of a sorted sample occurs more than ``most`` times."""
    is_repeated = ordered[most:] == ordered[:-most]
    if not is_repeated.any():
        return ()
    return (
        f"The value {ordered[is_repeated.argmax()]:g} occurs repeatedly, but this test is for a "
        "continuous distribution, so it assumes no ties. If the data are rounded or discrete, "
        "count how often each value occurs, and use chi_square_counts.",
    )


def as_counts(observed: Any, expected: Any) -> tuple[Floats, Floats, list[Any] | None]:
    """Return the observed counts, the expected counts, and the classes' labels if there are any."""
    labels = labels_of(expected) or labels_of(observed)
    expected, observed = _in_matching_order(expected, observed)

    observed = as_series(observed, "observed", at_least=2)
    is_wrong = (observed < 0) | (observed % 1 != 0) | (observed > 2**53)
    if is_wrong.any():
        j = is_wrong.argmax()
        raise ValueError(
            f"observed[{j}] is {observed[j]:g}, which is not a count. Give the number of values "
            "in each class, and not their proportion. To test the raw values, use chi_square."
        )
    n = observed.sum()
    if n == 0:
        raise ValueError("Every observed count is 0, so there is nothing to test.")
    if expected is None:
        return observed, np.full(observed.size, n / observed.size), labels

    expected = as_series(expected, "expected")
    if expected.size != observed.size:
        raise ValueError(
            f"There are {observed.size} observed counts and {expected.size} expected ones. "
            "Give one of each for every class, including any class that is empty."
        )
    if expected.min() <= 0:
        raise ValueError(
            f"expected[{expected.argmin()}] is {expected.min():g}, but every expected count must "
            "be positive. Merge that class with a neighbouring class."
        )
    if abs(expected.sum() / n - 1) > 1e-6:
        raise ValueError(
            f"The totals differ: {n:.10g} observed, and {expected.sum():.10g} expected. If you "
            f"have probabilities, multiply them by {n:.10g}. Do not round the expected counts, "
            "and do not leave out any class."
        )
    return observed, expected, labels


def _in_matching_order(expected: Any, observed: Any) -> tuple[Any, Any]:
    """Return the two sets of counts in an order in which they can be paired by position."""
    classes = labels_of(expected)
    seen = labels_of(observed)
    if classes is not None and seen is not None:
        # Counter and value_counts leave out a class that never occurs. Its count is 0.
        if set(seen) < set(classes) and len(set(seen)) == len(seen):
            observed = dict.fromkeys(classes, 0) | dict(observed.items())
    elif expected is None:
        _warn_of_missing_classes(observed)
    elif np.ptp(as_series(without_labels(expected), "expected")) > 0:
        # The counts must be paired by position, and the order matters unless all are equal.
        _check_order(observed, "observed")
        _check_order(expected, "expected")
    return matched_by_label(expected, observed, ("expected", "observed"))


def _is_tally(counts: Any) -> bool:
    """Say whether Counter or value_counts made these counts, and so chose their classes."""
    return isinstance(counts, Counter) or getattr(counts, "name", "") in ("count", "proportion")


def _check_order(counts: Any, name: str) -> None:
    """Object if labelled counts, which must be paired by position, may be in a chance order."""
    labels = labels_of(counts)
    if labels is None:
        return

    import pandas as pd

    index = counts.index if hasattr(counts, "index") else pd.Index(labels)
    if index.is_monotonic_increasing:
        return
    message = (
        f"The classes of {name} are in the order {reprlib.repr(labels)}, and the other counts "
        "have no labels to match them with. Counter and value_counts choose an order of their own. "
        "Give both sets of counts as dictionaries or Series with the same labels, or put the "
        "classes in order, for example with .sort_index()."
    )
    if _is_tally(counts):
        raise ValueError(message)
    largest_first = pd.Index(without_labels(counts)).is_monotonic_decreasing
    if largest_first or index.dtype.kind in "iuf":
        warn(f"The counts were paired by position. {message}", UserWarning)


def _warn_of_missing_classes(observed: Any) -> None:
    """Warn if a tally of consecutive whole numbers, such as the faces of a die, skips one."""
    labels = labels_of(observed) or []
    if _is_tally(observed) and all(isinstance(label, int | np.integer) for label in labels):
        steps = np.diff(sorted(labels))
        if steps.size > 0 and steps.min() == 1 and steps.max() > 1:
            warn(
                f"The classes {reprlib.repr(sorted(labels))} skip some numbers. Counter and "
                "value_counts leave out any class that never occurs, but the test needs its count "
                "of 0. Give expected as a dictionary that has every possible class.",
                UserWarning,
            )
