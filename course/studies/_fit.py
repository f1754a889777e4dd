"""From a table to a ``Model``."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from course._core.inputs import as_option
from course._core.warnings import warn
from course.studies import _sharing, _terms
from course.studies._cells import Cells
from course.studies._covariance import least_squares
from course.studies._frames import StudyWarning, as_names, describe, numbers_in, require_columns
from course.studies._model import Model

if TYPE_CHECKING:
    import pandas as pd

_MISSING = "refuse", "drop"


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
    """Regress a performance measure on the method and the factors, all taken as categories.

    Parameters
    ----------
    table : DataFrame
        One row for each method, condition and replication. It need not be balanced.
    response, method : str
        Column names. No name or level is ever read as a formula.
    factors : list of str
        The columns that make a condition. It may be empty.
    terms : str or list
        "saturated" (a mean for each cell), "main" or "main effects" (no interactions), or chosen by
        AIC: "stepwise" or "forward" from the main effects, or "backward" from saturated. Or a list
        of interactions, as "a:b" or ("a", "b"), to which all their parts and all main effects are
        added. Intervals from a chosen model ignore the choosing, and can be much too narrow.
    covariance : str
        "classical", which assumes equal variances; "HC0" to "HC3"; or "jackknife", which is Kim and
        Kim's (2.4).
    cluster : str or list of str, optional
        The column, usually "replication", whose equal values mark rows that share simulated data.
        The covariance then treats each cluster as its plain form treats a row.
    missing : "refuse" or "drop"
        What to do with rows that have no finite response, such as failed replications.
    """
    names, groups = [method, *as_names(factors)], [] if cluster is None else as_names(cluster)
    require_columns(table, [response, *names, *groups])
    if len({response, *names}) <= len(names):
        raise ValueError("The response, the method and the factors must all be different columns.")
    table = _complete(table, response, [*names, *groups], missing)
    cells = Cells.of(table, names, numbers_in(table, response))
    if cells.shape[0] < 2:
        raise ValueError(f"Column {method!r} has one level, so there is nothing to compare.")
    if not cells.y.any():
        raise ValueError(f"Every {response!r} is {cells.centre:g}, so there is nothing to compare.")

    chosen = tuple(_terms.choose(cells, terms))
    clusters = table.groupby(groups, observed=True).ngroup().to_numpy() if groups else None
    fitted = least_squares(cells, cells.design(chosen))
    model = Model(response, covariance, cluster, fitted, chosen, clusters)
    if not cells.counts.all():
        message = (
            f"The cell {cells.label(int(cells.counts.argmin()))} is empty. Comparisons in empty "
            "cells rest on the model's terms alone."
        )
        warn(message, StudyWarning)
    others = table.loc[:, ~table.columns.duplicated()].drop(columns=[response, *names])
    if not groups and (message := _sharing.caution(cells, others)):
        warn(message, StudyWarning)
    return model


def _complete(
    table: "pd.DataFrame", response: str, labels: list[Any], missing: str
) -> "pd.DataFrame":
    labels = list(dict.fromkeys(labels))
    bad = ~np.isfinite(numbers_in(table, response)) | table[labels].isna().any(axis=1).to_numpy()
    if not bad.any():
        if missing not in _MISSING:
            warn(f"missing={missing!r} means nothing. Choose 'refuse' or 'drop'.", StudyWarning)
        return table
    if as_option(missing, "missing", _MISSING) == "drop" and not bad.all():
        for name in labels:
            if lost := set(table[name].dropna()) - set(table[name][~bad]):
                message = (
                    f"Every row with {describe({name: lost.pop()})} was dropped, so it is left out."
                )
                warn(message, StudyWarning)
        return table[~bad]
    row = table[[*labels, response]].iloc[[bad.argmax()]].to_dict("records")[0]
    raise ValueError(
        f"A row is missing its response or a label: {describe(row)} (such rows in all: "
        f"{bad.sum():,}). Mend the runs that failed. Or pass missing='drop', which flatters a "
        "method that fails on hard data."
    )
