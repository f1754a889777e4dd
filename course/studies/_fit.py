"""From a table of results to a ``Model``."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from course._core.inputs import Floats, as_option
from course._core.warnings import warn
from course.studies._cells import Cells
from course.studies._frames import (
    StudyWarning,
    as_names,
    describe,
    is_missing,
    numbers_in,
    require_columns,
)
from course.studies._least_squares import LeastSquares
from course.studies._model import Model
from course.studies._sharing import warn_of_shared_data
from course.studies._terms import choose_terms

if TYPE_CHECKING:
    import pandas as pd

_MISSING = "refuse", "drop"
# The largest float is about 1.8e308. This limit leaves room for the sums that an analysis needs.
_LARGEST_TOTAL = 1e306


def fit(
    table: "pd.DataFrame",
    response: str,
    method: str,
    factors: Sequence[str],
    terms: str | Sequence[Any] = "saturated",
    covariance: str = "HC3",
    cluster: str | Sequence[str] | None = None,
    *,
    missing: Literal["refuse", "drop"] = "refuse",
) -> Model:
    """Fit a regression model to the results of a simulation study, to compare its methods.

    The response y is regressed on the method and the factors, which are all treated as categories.
    So the design matrix X holds only zeros and ones. Least squares gives::

        beta       = (X'X)^-1 X'y
        residuals  = y - X beta
        covariance = (X'X)^-1  X' Omega X  (X'X)^-1

    A condition is one value, or level, of each factor. A cell is one method in one condition. The
    default model is saturated, which means that it gives each cell its own mean. Different cells
    usually have different variances, so the default covariance is the HC3 sandwich. Its Omega is
    diagonal, and holds e_i^2 / (1 - h_i)^2, where e_i is the residual of row i and h_i is its
    leverage.

    Type ``studies.hc3??`` to see these three formulas as a few lines of code. This function gets
    the same results without building X, because all the rows of a cell have the same row in X. That
    is faster, and a huge value in one cell does not spoil the others. See chapter 13.

    Parameters
    ----------
    table : DataFrame
        One row for each method, condition and replication, as ``studies.run`` gives. The cells need
        not have equal numbers of rows.
    response : str
        The column that holds the performance measure. Durations are converted to seconds.
    method : str
        The column that says which method each row belongs to.
    factors : list of str
        The columns that together make a condition. The list may be empty. Names and levels may
        hold any characters, including spaces.
    terms : str or list
        "saturated" has every interaction. "main" (or "main effects") has none. Three rules choose
        the interactions that lower Akaike's information criterion (AIC): "forward" adds them to the
        main effects, "backward" drops them from the saturated model, and "stepwise" starts from the
        main effects and does both. Intervals from a chosen model ignore that it was chosen, and can
        be much too short. You can also list interactions, as "a:b" or ("a", "b"). The main effects
        are always included, and "a:b:c" also brings in "a:b", "a:c" and "b:c".
    covariance : str
        "HC0", "HC1", "HC2" and "HC3" are sandwiches, with different corrections for small samples.
        "jackknife" leaves out each row in turn, as Kim and Kim's paper does, and is close to HC3.
        "classical" assumes that all the cells have the same variance.
    cluster : str or list of str, optional
        The column, usually "replication", that has equal values in the rows which share simulated
        data. The sandwich then adds up the residuals within each cluster before it squares them.
    missing : "refuse" or "drop"
        What to do with a row that lacks a label or a finite response, such as a failed replication.

    Returns
    -------
    Model
        Its methods ``compare`` and ``best`` give the conclusions.

    Examples
    --------
    This is Example 13.1, which has three methods and no factors.

    >>> import pandas as pd
    >>> from course import studies
    >>> table = pd.DataFrame({"method": list("AAABBBCCC"), "y": [9, 10, 11, 11, 12, 13, 5, 14, 23]})
    >>> model = studies.fit(table, response="y", method="method", factors=[])
    >>> model.means().round(2).to_dict("list")
    {'mean': [10.0, 12.0, 14.0], 'se': [0.71, 0.71, 6.36]}
    """
    names = [method, *as_names(factors)]
    cluster_names = [] if cluster is None else as_names(cluster)
    table, y = _complete_rows(table, response, names, cluster_names, missing)
    cells = Cells.of(table, names, y)
    _require_something_to_compare(cells, response)

    chosen_terms = tuple(choose_terms(cells, terms))  # These decide the columns of X.
    least_squares = LeastSquares(cells, chosen_terms)  # This finds X beta and the residuals.
    clusters = None
    if cluster_names:  # Number the clusters from 0, and give each row its cluster's number.
        columns = [table[name] for name in cluster_names]
        clusters = table.groupby(columns, observed=True, sort=False).ngroup().to_numpy()
    # The model computes the covariance from the residuals, with the formula that was asked for.
    model = Model(response, covariance, cluster, least_squares, chosen_terms, clusters)

    if not cells.counts.all():
        warn(
            f"The cell {cells.label(int(cells.counts.argmin()))} is empty. Its mean is predicted "
            "from other cells, so comparisons with it are right only if the model is right.",
            StudyWarning,
        )
    if clusters is None:
        warn_of_shared_data(cells, table, response)
    return model


def _complete_rows(
    table: "pd.DataFrame", response: str, names: list[Any], cluster_names: list[Any], missing: str
) -> tuple["pd.DataFrame", Floats]:
    """Check the table. Return the rows that have no missing value, and their responses."""
    require_columns(table, [response, *names, *cluster_names])
    if len(set(names)) < len(names) or response in [*names, *cluster_names]:
        raise ValueError(
            "The response, the method and the factors must all be different columns, and the "
            "response cannot mark the clusters."
        )
    labels = list(dict.fromkeys([*names, *cluster_names]))
    y = numbers_in(table, response)
    complete = np.isfinite(y)
    for name in labels:
        complete &= ~is_missing(table[name])
    if np.sum(abs(y[complete]) / _LARGEST_TOTAL) > 1:
        raise ValueError(
            f"Column {response!r} has values as large as {abs(y[complete]).max():.3g}, which are "
            "too large to add up. If they stand for infinity or for a failure, replace them by "
            "NaN. Otherwise, use a larger unit, or analyse their logarithms."
        )

    if complete.all():
        if missing not in _MISSING:
            warn(f"missing={missing!r} means nothing. Choose 'refuse' or 'drop'.", StudyWarning)
        return table, y
    if as_option(missing, "missing", _MISSING) == "refuse" or not complete.any():
        row = {name: table[name].iloc[complete.argmin()] for name in [*labels, response]}
        raise ValueError(
            f"A row is missing its response or a label: {describe(row)}. The number of such rows "
            f"is {np.sum(~complete):,}. Correct the replications that failed. Or pass "
            "missing='drop', but remember that a method which fails on hard data then looks better "
            "than it is."
        )
    for name in labels:
        column = table[name]
        lost = set(column[~is_missing(column)]) - set(column[complete])
        if lost:
            level = describe({name: min(lost, key=str)})
            warn(f"Every row with {level} was dropped, so that level is left out.", StudyWarning)
    return table[complete], y[complete]


def _require_something_to_compare(cells: Cells, response: str) -> None:
    if cells.shape[0] < 2:
        raise ValueError(
            f"Column {cells.names[0]!r} has one level, so there is nothing to compare."
        )
    if np.ptp(cells.y) == 0:
        raise ValueError(f"Every {response!r} is {cells.y[0]:g}, so there is nothing to compare.")
