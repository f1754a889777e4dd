"""Checks on what the tests of fit are given: a sample with its distribution, or counts."""

import reprlib
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from course._core.distributions import is_discrete
from course._core.functions import as_cdf, require_rising
from course._core.inputs import Floats, as_series
from course._core.labels import labels_of, matched_by_label, without_labels
from course._core.ties import INHERITED_ERROR, rounding_allowance
from course._core.warnings import warn

_VALUES_TO_INSPECT = 10_000  # Checks that need a sort look at only this many values.


def cdf_values(cdf: Any, x: Floats) -> Floats:
    """Return F(x) for each value in a sample, where F is a continuous distribution function."""
    if is_discrete(cdf):
        raise ValueError(
            "This distribution is discrete, but the test needs a continuous one. "
            "Count how often each value occurs, and use chi_square_counts."
        )
    u = as_cdf(cdf)(x)
    order = np.argsort(x[:_VALUES_TO_INSPECT])
    require_rising(x[order], u[order])
    return u


def allowance_at_edges(u: Floats) -> float:
    """Return how far a uniform may lie below an edge, and still be counted as lying on the edge.

    Values that often repeat have been rounded, or are discrete, so some may be meant to equal an
    edge. Other values are taken to be continuous, and are compared exactly.
    """
    sample = np.sort(u[:1000])
    if np.count_nonzero(sample[1:] == sample[:-1]) <= sample.size / 100:
        return 0.0
    were_32_bit_floats = np.all(sample == sample.astype(np.float32))
    return 2.0**-25 if were_32_bit_floats else INHERITED_ERROR


def cdf_values_for_bins(cdf: Any, x: Any, bins: int) -> tuple[Floats, tuple[str, ...]]:
    """Return F(x) for a sample, with a caution if it has enough ties to distort the counts."""
    x = as_series(x)
    u = cdf_values(cdf, x)
    sample = np.sort(x[:_VALUES_TO_INSPECT])

    # Rounding can leave F(x) just below the edge that it should equal. Lift it back, by the
    # rounding error of x as a fraction of the range of x, and by that of F itself.
    allowance = rounding_allowance(sample)
    if allowance > 0:
        half_range = sample[-1] / 2 - sample[0] / 2
        u += allowance / 2 / half_range + 1e-15

    # Tied values share a bin. That matters if they clearly outnumber its count's standard error.
    most_ties = int(1.5 * (sample.size / bins) ** 0.5) + 2
    return u, caution_if_tied(sample, most_ties)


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


def as_counts(observed: Any, expected: Any) -> tuple[Floats, Floats, list[str] | None]:
    """Return the observed counts, the expected counts, and the classes' labels if there are any."""
    classes = _labels_beside(expected, observed)
    seen = _labels_beside(observed, expected)
    labels = [str(label) for label in classes or seen or []] or None
    if classes and seen:
        # Counter and value_counts leave out a class that never occurs. Its count is 0.
        if set(seen) < set(classes) and len(set(seen)) == len(seen):
            observed = dict.fromkeys(classes, 0) | dict(observed.items())
        expected, observed = matched_by_label(expected, observed, ("expected", "observed"))
    elif expected is None:
        _warn_of_missing_classes(observed)
    elif labels and np.ptp(as_series(without_labels(expected), "expected")) > 0:
        # The counts must be paired by position, and the order matters unless all are equal.
        _check_order(observed if seen else expected)

    observed = as_series(without_labels(observed), "observed", at_least=2)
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

    expected = as_series(without_labels(expected), "expected")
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


def _labels_beside(counts: Any, other: Any) -> list[Any] | None:
    """Return the labels of counts. Beside labels such as names, 0, 1, 2, ... are only positions."""
    labels = labels_of(counts)
    others = labels_of(other)
    if labels and others and labels == list(range(len(labels))) and set(labels).isdisjoint(others):
        return None
    return labels


def _is_from_value_counts(counts: Any) -> bool:
    """Say whether these counts have the name that the pandas method value_counts gives them."""
    return getattr(counts, "name", "") in ("count", "proportion")


def _check_order(counts: Any) -> None:
    """Object to labelled counts that may be in a chance order, as those of a Counter are."""
    import pandas as pd

    is_dictionary = isinstance(counts, Mapping)
    index = pd.Index(list(counts)) if is_dictionary else counts.index
    if index.is_monotonic_increasing:
        return
    message = (
        f"One set of counts has its classes in the order {reprlib.repr(list(index))}, and the "
        "other set has no labels to match them with. Give both as dictionaries or Series with "
        "the same labels, or put the classes in order, for example with .sort_index()."
    )
    if is_dictionary or _is_from_value_counts(counts):
        raise ValueError(message)
    if index.dtype.kind in "iuf":  # Names may be in any order on purpose, but numbers rarely are.
        warn(f"The counts were paired by position. {message}", UserWarning)


def _warn_of_missing_classes(counts: Any) -> None:
    """Warn if counts of consecutive whole numbers, such as the faces of a die, skip one."""
    labels = labels_of(counts) or []
    were_tallied = isinstance(counts, Counter) or _is_from_value_counts(counts)
    if were_tallied and all(isinstance(label, int | np.integer) for label in labels):
        steps = np.diff(sorted(labels))
        if 1 in steps and steps.max() > 1:
            warn(
                f"The classes {reprlib.repr(sorted(labels))} skip some numbers. Counter and "
                "value_counts leave out any class that never occurs, but the test needs its count "
                "of 0. Give expected as a dictionary that has every possible class.",
                UserWarning,
            )
