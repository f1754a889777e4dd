"""Inputs that carry labels: pandas Series and dictionaries.

When two inputs both carry labels, the user means each value to go with the value that has the
same label. Pairing them by position instead would give a wrong answer with no sign of it.
"""

import reprlib
from collections.abc import Mapping
from typing import Any


def labels_of(values: Any) -> list[Any] | None:
    """Return the keys of a dictionary or the index of a Series, and None for anything else."""
    if isinstance(values, Mapping):
        return list(values)
    if hasattr(values, "iloc") and values.ndim == 1:
        return list(values.index)
    return None


def without_labels(values: Any) -> Any:
    """Return the values of a dictionary as a list, and anything else unchanged."""
    if isinstance(values, Mapping):
        return list(values.values())
    return values


def matched_by_label(first: Any, second: Any, names: tuple[str, str]) -> tuple[Any, Any]:
    """Return two inputs in an order in which they can be paired by position.

    If both carry labels, the second is put in the order of the first. Otherwise their order is
    left as it is. ``names`` are what an error message calls the two inputs.
    """
    if hasattr(first, "iloc") and hasattr(second, "iloc") and first.index.equals(second.index):
        return first, second  # This is the usual case, and listing a million labels is slow.
    first_labels = labels_of(first)
    second_labels = labels_of(second)
    first = without_labels(first)
    second = without_labels(second)
    if first_labels is None or second_labels is None or first_labels == second_labels:
        return first, second

    _require_same_labels(first_labels, second_labels, names)
    place_of = {label: place for place, label in enumerate(second_labels)}
    order = [place_of[label] for label in first_labels]
    if hasattr(second, "iloc"):
        return first, second.iloc[order]
    return first, [second[place] for place in order]


def _require_same_labels(first: list[Any], second: list[Any], names: tuple[str, str]) -> None:
    reason = f"{names[0]} and {names[1]} both have labels, so they are matched by label."
    remedy = "Give both the same labels, or pass plain lists to match them by position."
    for labels, other, name in (first, set(second), names[0]), (second, set(first), names[1]):
        unmatched = [label for label in labels if label not in other]
        if unmatched:
            raise ValueError(
                f"{reason} But these labels are only in {name}: {reprlib.repr(unmatched)}. {remedy}"
            )
        if len(set(labels)) < len(labels):
            raise ValueError(f"{reason} But {name} uses a label more than once. {remedy}")
