"""Bias, RMSE and coverage, each with its Monte Carlo standard error."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from course._core.inputs import Floats, as_number
from course._core.warnings import warn
from course.studies._frames import StudyWarning, as_names, describe, numbers_in, require_columns

if TYPE_CHECKING:
    import pandas as pd


def summarise(
    table: "pd.DataFrame",
    by: str | Sequence[str],
    truth: float | str,
    estimate: str = "estimate",
    interval: tuple[str, str] | None = None,
) -> "pd.DataFrame":
    """Measure how well estimates, and intervals, find the truth in each group of rows.

    Parameters
    ----------
    table : DataFrame
    by : str or list of str
        The columns that make a group: usually the method and every factor.
    truth : float or str
        The true value, or the column that holds it.
    estimate : str
    interval : (str, str), optional
        The columns of the lower and upper limits. By default "lower" and "upper", if both exist.

    Returns
    -------
    DataFrame
        ``runs``, ``failed``, ``bias``, ``rmse`` and ``coverage``, the last three each with an
        ``_se``. A run has failed if it raised or gave no number; the measures describe the others.
        A replication that raised before it could name its methods counts against them all.
    """
    import pandas as pd

    by = as_names(by)
    require_columns(table, [*by, estimate, *(interval or ()), *[truth] * isinstance(truth, str)])
    if interval is None and {"lower", "upper"} <= set(table.columns):
        interval = "lower", "upper"
    true = numbers_in(table, truth) if isinstance(truth, str) else as_number(truth, "truth")
    errors = numbers_in(table, estimate) - true
    usable, covers = np.isfinite(errors), np.full(len(table), np.nan)
    if interval:
        lower, upper = (numbers_in(table, name) for name in interval)
        if (lower > upper).any():
            raise ValueError(f"{interval[0]!r} is above {interval[1]!r} in some rows. Swap them.")
        covers = np.where(
            np.isnan(lower) | np.isnan(upper), np.nan, (lower <= true) & (true <= upper)
        )

    keys = (
        table[by].astype(object).where(table[by].notna(), None).itertuples(index=False, name=None)
    )
    groups: dict[tuple[Any, ...], list[int]] = {}
    for i, key in enumerate(keys if by else [()] * len(table)):
        groups.setdefault(key, []).append(i)
    for partial in [key for key in groups if None in key and not usable[groups[key]].any()]:
        homes = [key for key in groups if None not in key and _within(key, partial)]
        for key in homes:
            groups[key] += groups[partial]
        if homes:
            del groups[partial]

    rows = []
    for key, members in groups.items():
        good, labels = np.array(members)[usable[members]], dict(zip(by, key, strict=True))
        # A method that gives intervals has failed where one is missing. Others have no coverage.
        if has_intervals := not np.isnan(covers[good]).all():
            good = good[~np.isnan(covers[good])]
        row = labels | {"runs": len(members), "failed": len(members) - good.size}
        if good.size < 2:
            message = (
                f"Fewer than two runs succeeded for {describe(labels)}, so it has no measures."
            )
            warn(message, StudyWarning)
        else:
            row |= _measures(errors[good], covers[good] if has_intervals else None)
        rows.append(row)
    return pd.DataFrame(rows)


def _within(key: tuple[Any, ...], partial: tuple[Any, ...]) -> bool:
    return all(known is None or known == level for level, known in zip(key, partial, strict=True))


def _measures(errors: Floats, covers: Floats | None) -> dict[str, float]:
    n, unit = errors.size, abs(errors).max() or 1.0  # in this unit, no power overflows
    e = errors / unit
    rmse = np.sqrt(np.mean(e**2))
    measures = {
        "bias": unit * e.mean(),
        "bias_se": unit * e.std(ddof=1) / n**0.5,
        "rmse": unit * rmse,
        "rmse_se": unit * np.std(e**2, ddof=1) / n**0.5 / (2 * rmse or 1),  # the delta method
    }
    if covers is not None:
        share = covers.mean()
        measures |= {"coverage": share, "coverage_se": np.sqrt(share * (1 - share) / n)}
    return measures
