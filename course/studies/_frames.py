"""Checks on a study's table, and how its cells are named in messages."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from course._core.inputs import Floats

if TYPE_CHECKING:
    import pandas as pd


class StudyWarning(UserWarning):
    """A study or its analysis went through, but its results need care."""


def describe(levels: Mapping[Any, Any]) -> str:
    return ", ".join(f"{name}={plain(level)!r}" for name, level in levels.items()) or "the study"


def plain(value: Any) -> Any:
    """A NumPy scalar as the Python value, and anything else as it is."""
    return value.item() if isinstance(value, np.generic | np.ndarray) and not value.ndim else value


def as_names(names: Any) -> list[Any]:
    """One column's name, or several, as a list."""
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]


def require_columns(table: Any, names: Iterable[Any]) -> None:
    if not hasattr(table, "columns"):
        raise ValueError(
            f"table must be a DataFrame, not a {type(table).__name__}. Get one from studies.run, "
            "or from a file with data.read_table."
        )
    for name in names:
        if (count := list(table.columns).count(name)) != 1:
            if "failure" in table and len(table) and table["failure"].fillna("").ne("").all():
                raise ValueError(
                    f"Every replication failed, the first with {table['failure'].iloc[0]}"
                )
            raise ValueError(
                f"The table has {count or 'no'} columns called {name!r}. "
                f"Its columns are: {', '.join(map(repr, table.columns))}."
            )
    if not len(table):
        raise ValueError("The table has no rows. Check how it was filtered.")


def numbers_in(table: "pd.DataFrame", name: Any) -> Floats:
    """A column as floats, with NaN where it is missing."""
    try:
        return table[name].to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"Column {name!r} must hold only numbers: {error}. Mend that.") from None
