"""Apply a user's statistic to the trace and its resamples. A masked result gives NaN."""

import inspect
import reprlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from course._core.inputs import Floats


def value_on(series: Floats, statistic: Callable[..., Any]) -> float:
    """Return the statistic of one series."""
    result = statistic(series.copy())  # A copy, because the function might sort it.
    if np.ndim(result) > 0 or np.asarray(result).dtype.kind not in "biuf":
        raise ValueError(
            f"The statistic must return one number, but it returned {reprlib.repr(result)}. "
            "For several statistics, call estimate once for each, with the same seed."
        )
    return np.nan if np.ma.is_masked(result) else float(result)


def values_on_rows(tables: Iterator[Floats], statistic: Callable[..., Any]) -> Floats:
    """Return the statistic of every row, with one call for each table if the function allows it."""
    values: list[Floats] = []
    for table in tables:
        if not values:
            handles_axis = _handles_axis(table[:2], statistic)
        if handles_axis:
            values.append(_along_rows(table, statistic))
        else:
            values.append(np.array([value_on(row, statistic) for row in table]))
    return np.concatenate(values)


def _along_rows(table: Floats, statistic: Callable[..., Any]) -> Floats:
    return np.ma.filled(np.asanyarray(statistic(table, axis=1), dtype=float), np.nan)


def _handles_axis(rows: Floats, statistic: Callable[..., Any]) -> bool:
    """Trust ``axis=1`` only if it gives the same results as one call for each row."""
    try:
        if "axis" not in inspect.signature(statistic).parameters:
            return False
    except (TypeError, ValueError):  # Some built-in functions have no signature.
        return False
    separately = np.array([value_on(row, statistic) for row in rows])
    together = _along_rows(rows.copy(), statistic)
    return together.shape == separately.shape and np.allclose(together, separately, 1e-9, 0)
