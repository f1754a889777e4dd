"""A discrete distribution given as a table: checking it, and looking a uniform up in it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, as_series


def as_probabilities(values: Any, name: str = "probabilities") -> Floats:
    p = as_series(values, name)
    if p.min() < 0:
        raise ValueError(f"{name}[{p.argmin()}] is {p.min():g}. A probability cannot be negative.")
    if abs(p.sum() - 1) > 1e-6:
        raise ValueError(
            f"The {name} add up to {p.sum():.8g}, not 1. Look for a missing one or, if they are "
            "only proportions, divide them by their sum."
        )
    return p / p.sum()


def as_table(probabilities: Any, values: Any) -> tuple[Floats, NDArray[Any]]:
    """Probabilities and their outcomes: the values, or else their own labels, or 0, 1, 2, ..."""
    if hasattr(probabilities, "items"):  # a dictionary or a Series
        labelled = list(probabilities.items())
        values = [label for label, _ in labelled] if values is None else values
        probabilities = [share for _, share in labelled]
    p = as_probabilities(probabilities)
    return p, _as_outcomes(values, p.size)


def _as_outcomes(values: Any, count: int) -> NDArray[Any]:
    outcomes = np.arange(count) if values is None else np.array(values)
    if outcomes.shape[:1] != (count,):
        raise ValueError(f"There are {count} probabilities, so values must be a list of {count}.")
    # NumPy would turn the numbers in a list such as [1, 2, "more"] into text.
    return np.array(values, dtype=object) if outcomes.dtype.kind == "U" else outcomes


def look_up(p: Floats, u: Floats) -> NDArray[np.intp]:
    """The first index at which the running total of p reaches u."""
    totals = np.cumsum(p)
    return np.searchsorted(totals / totals[-1], u)
