"""Bias, root-mean-square error and coverage, each with its Monte Carlo standard error."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from course._core.inputs import Floats, as_number
from course._core.labels import labels_of
from course._core.warnings import warn
from course.studies._frames import (
    StudyWarning,
    as_names,
    describe,
    is_missing,
    numbers_in,
    require_columns,
    require_summable,
)
from course.studies._precision import EPSILON, UNIMPORTANT, exact_sum, norm, rescaled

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
        rows = np.array(members)[has_estimate[members]]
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
    bias = float(exact_sum(np.append(estimates, -truths)) / n)
    rmse = norm(estimates - truths) / np.sqrt(n)

    # Write each error as e_0 + d, where e_0 is the first. Then sd(e) = sd(d), and
    # sd(e^2) = sd(d (2 e_0 + d)). These forms stay precise when e_0 is far larger than d.
    first_error = estimates[0] - truths[0]
    d, unit = rescaled((estimates - estimates[0]) - (truths - truths[0]))
    bias_se = unit * d.std(ddof=1) / np.sqrt(n)
    rmse_se = 0.0
    if rmse > 0:
        slopes = (2 * first_error + unit * d) / (2 * rmse)
        rmse_se = unit * np.std(d * slopes, ddof=1) / np.sqrt(n)
    return {"bias": bias, "bias_se": bias_se, "rmse": float(rmse), "rmse_se": rmse_se}


def _coverage(lower: Floats, upper: Floats, estimates: Floats, truths: Floats) -> dict[str, float]:
    # A limit that equals the truth covers it, even if rounding has moved it: 0.4 - 0.1 > 0.3.
    # The allowance for rounding is never more than a tiny part of the interval.
    rounding = 4 * EPSILON * (abs(truths) + np.median(abs(estimates)))
    with np.errstate(invalid="ignore", over="ignore"):  # The limits may be infinite.
        allowance = np.fmin(rounding, UNIMPORTANT * (upper - lower))
    p = float(np.mean((lower - allowance <= truths) & (truths <= upper + allowance)))
    return {"coverage": p, "coverage_se": np.sqrt(p * (1 - p) / lower.size)}


def _estimates_and_truths(
    table: "pd.DataFrame", by: list[Any], estimate: str, truth: Any
) -> tuple[Floats, Floats]:
    require_columns(table, [*by, estimate])
    if estimate in by or (isinstance(truth, str) and truth == estimate):
        raise ValueError(
            f"Column {estimate!r} cannot hold the estimates and also be in by or be the truth. "
            "Name the column of estimates with estimate=."
        )
    if labels_of(truth) is not None:
        raise ValueError(
            "truth must be one number, or the name of a column. If it differs between groups, put "
            "it in a column first, as in table['truth'] = table['n'].map(true_values)."
        )
    estimates = numbers_in(table, estimate)
    require_summable(estimates[np.isfinite(estimates)], estimate)
    if isinstance(truth, str):
        require_columns(table, [truth])
        truths = numbers_in(table, truth)
    else:
        truths = np.full(len(table), as_number(truth, "truth"))
    require_summable(truths[np.isfinite(truths)], "truth")
    return estimates, truths


def _limits(table: "pd.DataFrame", interval: Any, in_use: list[Any]) -> tuple[Floats, Floats]:
    """Return the lower and upper limits, which are NaN where a run has no interval."""
    if interval is None and {"lower", "upper"} <= set(table.columns) - set(in_use):
        interval = "lower", "upper"
    if not interval:
        return np.full(len(table), np.nan), np.full(len(table), np.nan)
    if not isinstance(interval, tuple | list) or len(interval) != 2:
        raise ValueError(
            f"interval must name two columns, as in ('lower', 'upper'), but it is {interval!r}."
        )
    require_columns(table, interval)
    lower = numbers_in(table, interval[0])
    upper = numbers_in(table, interval[1])
    if (lower > upper).any():
        raise ValueError(f"{interval[0]!r} is above {interval[1]!r} in some rows. Swap them.")
    return lower, upper


def _groups(
    table: "pd.DataFrame", by: list[Any], has_estimate: "NDArray[np.bool_]"
) -> dict[tuple[Any, ...], list[int]]:
    """Return the row numbers of each group, under its labels. A missing label becomes None."""
    labels = np.empty((len(table), len(by)), dtype=object)
    for place, name in enumerate(by):
        labels[:, place] = np.where(is_missing(table[name]), None, table[name].astype(object))
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row, row_labels in enumerate(labels.tolist()):
        groups.setdefault(tuple(row_labels), []).append(row)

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
