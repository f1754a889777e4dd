"""Bias, root-mean-square error and coverage, each with its Monte Carlo standard error."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from course._core.inputs import Floats, as_number
from course._core.warnings import warn
from course.studies._frames import (
    StudyWarning,
    as_names,
    describe,
    is_missing,
    numbers_in,
    require_columns,
)
from course.studies._precision import EPSILON, UNIMPORTANT, norm, rescaled

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray


def summarise(
    table: "pd.DataFrame",
    by: str | Sequence[str],
    truth: float | str,
    estimate: str = "estimate",
    interval: tuple[str, str] | None = None,
) -> "pd.DataFrame":
    """Measure how close the estimates are to the truth, and how often the intervals cover it.

    In each group of n runs, let e be the errors, estimate - truth, and let sd be the sample
    standard deviation. The three measures, and their Monte Carlo standard errors, are::

        bias     = mean(e)            bias_se     = sd(e) / sqrt(n)
        rmse     = sqrt(mean(e^2))    rmse_se     = sd(e^2) / sqrt(n) / (2 rmse)
        coverage = p                  coverage_se = sqrt(p (1 - p) / n)

    Here p is the proportion of the intervals that contain the truth, and rmse stands for
    root-mean-square error. Its standard error comes from the delta method. See chapter 13.

    Parameters
    ----------
    table : DataFrame
        One row for each run, as ``studies.run`` gives.
    by : str or list of str
        The columns that make a group. They are usually the method and every factor. None of them
        may have the name of a column of the result.
    truth : float or str
        The true value, or the name of the column that holds it.
    estimate : str
        The column that holds the estimates.
    interval : (str, str), optional
        The columns that hold the lower and upper limits. By default they are "lower" and "upper",
        if the table has both and they are not used for anything else.

    Returns
    -------
    DataFrame
        One row for each group, with its labels and the columns ``runs``, ``failed``, ``bias``,
        ``bias_se``, ``rmse`` and ``rmse_se``. If there are intervals, ``coverage`` and
        ``coverage_se`` follow. A run has failed if it raised an error or gave no finite number.
        The measures describe the other runs. A replication that raised an error before it could
        name its methods counts as a failure of them all.

    Examples
    --------
    >>> import pandas as pd
    >>> from course import studies
    >>> table = pd.DataFrame({"method": list("AABB"), "estimate": [9, 11, 12, 14]})
    >>> studies.summarise(table, by="method", truth=10).round(2)
      method  runs  failed  bias  bias_se  rmse  rmse_se
    0      A     2       0   0.0      1.0  1.00     0.00
    1      B     2       0   3.0      1.0  3.16     0.95
    """
    import pandas as pd

    by = as_names(by)
    estimates, truths = _estimates_and_truths(table, by, estimate, truth)
    lower, upper = _limits(table, interval, in_use=[*by, estimate, truth])
    has_estimate = np.isfinite(estimates) & np.isfinite(truths)
    has_interval = ~np.isnan(lower) & ~np.isnan(upper)

    summary = []
    for key, members in _groups(table, by, has_estimate).items():
        labels = dict(zip(by, key, strict=True))
        rows = np.array(members)
        rows = rows[has_estimate[rows]]
        gives_intervals = has_interval[rows].any()
        if gives_intervals:  # Such a method has failed wherever its interval is missing.
            rows = rows[has_interval[rows]]

        measures: dict[str, float] = {"runs": len(members), "failed": len(members) - rows.size}
        if rows.size < 2:
            message = f"Fewer than two runs succeeded for {describe(labels)}"
            warn(f"{message}, so that group has no bias, RMSE or coverage.", StudyWarning)
        else:
            measures |= _bias_and_rmse(estimates[rows], truths[rows])
            if gives_intervals:
                measures |= _coverage(lower[rows], upper[rows], estimates[rows], truths[rows])
        _require_different_names(labels, measures)
        summary.append(labels | measures)
    return pd.DataFrame(summary)


def _bias_and_rmse(estimates: Floats, truths: Floats) -> dict[str, float]:
    n = estimates.size
    _, unit = rescaled(np.append(estimates, truths))  # In this unit, no sum overflows.
    estimates = estimates / unit
    truths = truths / unit
    bias = math.fsum(np.append(estimates, -truths).tolist()) / n
    rmse = norm(estimates - truths) / np.sqrt(n)

    # Write each error as e_0 + d, where e_0 is the first. Then sd(e) = sd(d), and
    # sd(e^2) = sd(d (2 e_0 + d)). These forms stay precise when e_0 is far larger than d.
    d = (estimates - estimates[0]) - (truths - truths[0])
    slopes = (2 * (estimates[0] - truths[0]) + d) / (2 * rmse or 1)
    measures = {"bias": bias, "bias_se": _se(d), "rmse": rmse, "rmse_se": _se(d * slopes)}
    return {name: float(unit * value) for name, value in measures.items()}


def _se(values: Floats) -> Floats:
    """Return the standard error of the mean of some values, which is sd / sqrt(n)."""
    return norm(values - values.mean()) / np.sqrt(values.size * (values.size - 1))


def _coverage(lower: Floats, upper: Floats, estimates: Floats, truths: Floats) -> dict[str, float]:
    # A limit that equals the truth covers it, even if rounding has moved it: 0.4 - 0.1 > 0.3.
    # The allowance for rounding is never more than a tiny part of the interval.
    with np.errstate(invalid="ignore", over="ignore"):  # The limits may be infinite.
        rounding = 4 * EPSILON * (abs(truths) + np.median(abs(estimates)))
        allowance = np.fmin(rounding, UNIMPORTANT * (upper - lower))
    p = float(np.mean((lower - allowance <= truths) & (truths <= upper + allowance)))
    return {"coverage": p, "coverage_se": np.sqrt(p * (1 - p) / lower.size)}


def _estimates_and_truths(
    table: "pd.DataFrame", by: list[Any], estimate: str, truth: Any
) -> tuple[Floats, Floats]:
    require_columns(table, [*by, estimate])
    if isinstance(truth, str):
        require_columns(table, [truth])
        truths = numbers_in(table, truth)
    elif isinstance(truth, Iterable):
        raise ValueError(
            "truth must be one number, or the name of a column. If it differs between groups, put "
            "it in a column first, as in table['truth'] = table['n'].map(true_values)."
        )
    else:
        truths = np.full(len(table), as_number(truth, "truth"))
    if estimate in [*by, truth]:
        warn(
            f"Column {estimate!r} is taken as the estimates, but it is also in by or is the truth. "
            "If the estimates are in another column, name it with estimate=.",
            StudyWarning,
        )
    return numbers_in(table, estimate), truths


def _limits(table: "pd.DataFrame", interval: Any, in_use: list[Any]) -> tuple[Floats, Floats]:
    """Return the lower and upper limits, which are NaN where a run has no interval."""
    if interval is None and {"lower", "upper"} <= set(table.columns) - set(in_use):
        interval = "lower", "upper"
    if not interval:
        return np.full(len(table), np.nan), np.full(len(table), np.nan)
    names = as_names(interval)
    if len(names) != 2:
        raise ValueError(
            f"interval must name two columns, as in ('lower', 'upper'), but it is {interval!r}."
        )
    require_columns(table, names)
    lower = numbers_in(table, names[0])
    upper = numbers_in(table, names[1])
    if (lower > upper).any():
        raise ValueError(f"{names[0]!r} is above {names[1]!r} in some rows. Swap them.")
    return lower, upper


def _groups(
    table: "pd.DataFrame", by: list[Any], has_estimate: "NDArray[np.bool_]"
) -> dict[tuple[Any, ...], list[int]]:
    """Return the row numbers of each group, under its labels. A missing label becomes None."""
    columns = [np.where(is_missing(table[name]), None, table[name].astype(object)) for name in by]
    keys = zip(*columns, strict=True) if by else [()] * len(table)
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row, key in enumerate(keys):
        groups.setdefault(key, []).append(row)

    # A replication that raised an error has no label for its method. Count it in every group that
    # agrees with the labels that it does have.
    complete_keys = [key for key in groups if None not in key]
    for key in list(groups):
        if None in key and not has_estimate[groups[key]].any():
            matches = [other for other in complete_keys if _agrees_where_known(key, other)]
            for other in matches:
                groups[other] += groups[key]
            if matches:
                del groups[key]
    return groups


def _agrees_where_known(partial: tuple[Any, ...], complete: tuple[Any, ...]) -> bool:
    pairs = zip(partial, complete, strict=True)
    return all(known is None or known == label for known, label in pairs)


def _require_different_names(labels: dict[Any, Any], measures: dict[str, float]) -> None:
    for name in labels:
        if name in measures:
            raise ValueError(
                f"The summary has a column of its own called {name!r}, so it cannot also show your "
                f"column {name!r}. Rename yours first, as in "
                f"table.rename(columns={{{name!r}: 'my_{name}'}})."
            )
