"""Checks on a discrete distribution that is given as a table of probabilities and outcomes."""

import reprlib
from collections.abc import Mapping, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, as_series
from course._core.labels import labels_of, matched_by_label
from course._core.warnings import warn


def as_table(probabilities: Any, values: Any) -> tuple[Floats, NDArray[Any]]:
    """Return the probabilities, and an array with the outcome that belongs to each of them."""
    labels = labels_of(probabilities)
    if values is None:
        values = np.arange(np.size(probabilities)) if labels is None else labels
    elif labels is not None and hasattr(values, "columns") and labels != list(values.index):
        values = dict(zip(values.index, values.to_numpy(), strict=True))  # A DataFrame's rows.
    if np.ma.is_masked(values):
        raise ValueError(
            "values has masked entries, which are missing values. Fill them in, or remove them "
            "together with their probabilities."
        )
    p, values = as_pairs(probabilities, values, ("probabilities", "values"))
    outcomes = np.array(values)
    if outcomes.dtype.kind == "U":
        # NumPy has turned any numbers in a list such as [1, 2, "more"] into text.
        outcomes = np.array(values, dtype=object)
    return p, outcomes


def as_pairs(probabilities: Any, items: Any, names: tuple[str, str]) -> tuple[Floats, Any]:
    """Return the probabilities, and the items in such an order that item j has probability j."""
    if isinstance(items, Mapping) and labels_of(probabilities) is None:
        raise ValueError(
            f"{names[1]} is a dictionary, but {names[0]} has no labels to match with its keys. "
            "Pass two dictionaries with the same keys, or two lists in the same order."
        )
    p, ordered = matched_by_label(probabilities, items, names)
    p = _as_probabilities(p, names[0])
    is_sequence = isinstance(ordered, Sized) and hasattr(ordered, "__getitem__")
    if not is_sequence or isinstance(ordered, str) or len(ordered) != p.size:
        raise ValueError(
            f"There are {p.size} {names[0]}, so {names[1]} must be a list of {p.size} items, but "
            f"it is {reprlib.repr(items)}."
        )
    if labels_of(items) is None and _labels_suggest_another_order(probabilities, items):
        warn(
            f"{names[0]} has the labels {reprlib.repr(labels_of(probabilities))}, but {names[1]} "
            "has none, so the two were paired by position. The labels suggest a different order. "
            "Give both the same labels, or pass two plain lists in the same order.",
            UserWarning,
        )
    return p, ordered


def _as_probabilities(values: Any, name: str) -> Floats:
    """Return numbers that are not negative and add up to 1."""
    p = as_series(values, name)
    if p.min() < 0:
        raise ValueError(f"{name}[{p.argmin()}] is {p.min():g}. A probability cannot be negative.")
    if abs(p.sum() - 1) > 1e-6:
        raise ValueError(
            f"The {name} add up to {p.sum():.8g}, but they must add up to 1. Check whether one is "
            "missing. If they are counts or relative weights, divide them by their sum."
        )
    return p / p.sum()


def _labels_suggest_another_order(probabilities: Any, items: Any) -> bool:
    """Say whether the labels are the items, or the positions 0, 1, 2, ..., in another order.

    For example, ``value_counts`` puts the most frequent label first, while a list of the same
    outcomes is usually sorted.
    """
    labels = labels_of(probabilities)
    if labels is None:
        return False
    orders = [list(items)]
    # These are the names that value_counts gives. A Series with any other name is a column of a
    # DataFrame, whose row numbers may be out of order only because it has been sorted.
    if getattr(probabilities, "name", None) in (None, "count", "proportion"):
        orders.append(list(range(len(labels))))
    try:
        return labels not in orders and set(labels) in map(set, orders)
    except (TypeError, ValueError):  # Items such as arrays cannot be labels.
        return False
