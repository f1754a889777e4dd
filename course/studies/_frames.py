"""Checks on a study's table, and how its cells are named in messages."""

import datetime
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats
from course._core.warnings import warn

if TYPE_CHECKING:
    import pandas as pd


class StudyWarning(UserWarning):
    """A warning that a study or its analysis has finished, but that its results need care.

    The message gives the cause and the remedy. See chapter 13.

    Examples
    --------
    This turns every such warning into an error, so that none can be overlooked.

    >>> import warnings
    >>> from course import studies
    >>> with warnings.catch_warnings(action="error", category=studies.StudyWarning):
    ...     warnings.warn("Take care.", studies.StudyWarning)
    Traceback (most recent call last):
        ...
    course.studies._frames.StudyWarning: Take care.
    """


@contextmanager
def first_warning_only() -> Iterator[None]:
    """Let only the first warning through, where a loop would repeat it for every condition."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield
    if caught:
        warn(str(caught[0].message), caught[0].category)


def describe(levels: Mapping[Any, Any]) -> str:
    """Write a condition or a cell as text, such as ``method='A', n=50``."""
    parts = [f"{name}={plain(level)!r}" for name, level in levels.items()]
    return ", ".join(parts) or "the study"


def plain(value: Any) -> Any:
    """Return a NumPy scalar as the Python value, and anything else as it is."""
    if np.ma.is_masked(value):
        return value  # Its .item() would be the number 0.
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        return value.item()
    return value


def as_names(names: Any) -> list[Any]:
    """Return the name of one column, or the names of several, as a list."""
    if isinstance(names, Iterable) and not isinstance(names, str):
        return list(names)
    return [names]


def require_columns(table: Any, names: Iterable[Any]) -> None:
    """Check that the table has some rows, and has exactly one column with each of these names."""
    if not hasattr(table, "columns"):
        raise ValueError(
            f"table must be a DataFrame, not a {type(table).__name__}. Get one from studies.run, "
            "or from a file with data.read_table."
        )
    for name in names:
        count = list(table.columns).count(name)
        if count != 1:
            _require_a_success(table)
            raise ValueError(
                f"The table has {count or 'no'} columns called {name!r}, but it must have exactly "
                f"one. Its columns are: {', '.join(map(repr, table.columns))}."
            )
    if len(table) == 0:
        raise ValueError("The table has no rows. Check how it was filtered.")


def _require_a_success(table: "pd.DataFrame") -> None:
    """Give the real reason when a study has no columns of results: all its replications failed."""
    if len(table) == 0 or not {"replication", "seed", "failure"} <= set(table.columns):
        return
    if all(isinstance(failure, str) and failure for failure in table["failure"]):
        raise ValueError(f"Every replication failed, the first with {table['failure'].iloc[0]}")


def is_missing(column: "pd.Series") -> NDArray[np.bool_]:
    """Return True for each value that is None, NaN, NaT, pd.NA or masked."""
    missing = column.isna().to_numpy()
    if column.dtype == object:
        # pandas does not know that NumPy's masked value is a missing value.
        return missing | np.array([value is np.ma.masked for value in column], dtype=bool)
    return missing


def numbers_in(table: "pd.DataFrame", name: Any) -> Floats:
    """Return a column as floats, with NaN for each missing value. Durations become seconds."""
    present = ~is_missing(table[name])
    numbers = np.full(len(table), np.nan)
    if not present.any():
        return numbers

    values = table[name].to_numpy()[present]
    types = set(map(type, values)) if values.dtype == object else {values.dtype.type}
    is_duration = [issubclass(each, datetime.timedelta | np.timedelta64) for each in types]
    if all(is_duration):
        message = f"Column {name!r} holds durations, so its results are given in seconds."
        warn(f"{message} To choose another unit, convert the column to numbers.", StudyWarning)
        numbers[present] = [duration / np.timedelta64(1, "s") for duration in values]
        return numbers

    problem = f"Column {name!r} must hold only numbers"
    remedy = "Correct the column, or choose another one."
    # NumPy would turn these into floats without complaint.
    if any(is_duration) or any(issubclass(t, np.datetime64 | np.complexfloating) for t in types):
        raise ValueError(f"{problem}, but it has dates, durations or complex numbers. {remedy}")
    try:
        numbers[present] = values.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{problem}, but Python reports: {error}. {remedy}") from None
    return numbers
