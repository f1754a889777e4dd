"""Apply a user's statistic to the trace and to its resamples."""

import inspect
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from course._core.inputs import Floats


class Statistic:
    """A function of a series that returns one number. A masked result is missing, and gives NaN."""

    def __init__(self, function: Callable[..., Any]) -> None:
        if not callable(function):
            raise ValueError(
                "statistic must be a function, such as np.mean without brackets, but it is "
                f"{reprlib.repr(function)}."
            )
        self._function = function
        self._takes_tables: bool | None = None  # None until the first table has been tried

    def of_series(self, series: Floats) -> float:
        """Return the statistic of one series."""
        result = self._function(series.copy())  # A copy, because the function might sort it.
        if np.ndim(result) > 0 or np.asarray(result).dtype.kind not in "biuf":
            raise ValueError(
                f"The statistic must return one number, but it returned {reprlib.repr(result)}. "
                "For several statistics, call estimate once for each, with the same seed."
            )
        return np.nan if np.ma.is_masked(result) else float(result)

    def of_each_row(self, table: Floats) -> Floats:
        """Return the statistic of each row, in one call if the function can do that."""
        if self._takes_tables is None:
            self._takes_tables = self._handles_axis(table[:2])
        if self._takes_tables:
            return self._along_rows(table)
        return np.array([self.of_series(row) for row in table])

    def _along_rows(self, table: Floats) -> Floats:
        results = np.asanyarray(self._function(table, axis=1), dtype=float)
        return np.ma.filled(results, np.nan)

    def _handles_axis(self, rows: Floats) -> bool:
        """Trust ``axis=1`` only if it gives the same results as one call for each row."""
        try:
            if "axis" not in inspect.signature(self._function).parameters:
                return False
        except (TypeError, ValueError):  # Some built-in functions have no signature.
            return False
        separately = np.array([self.of_series(row) for row in rows])
        together = self._along_rows(rows.copy())
        return together.shape == separately.shape and np.allclose(together, separately, 1e-9, 0)
