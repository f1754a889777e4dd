"""Notice from the results that the methods were tried on the same simulated data."""

from typing import TYPE_CHECKING, Any

import numpy as np

from course._core.warnings import warn
from course.studies._cells import Cells, Indices
from course.studies._frames import StudyWarning

if TYPE_CHECKING:
    import pandas as pd

_SIGNIFICANCE_LEVEL = 0.001


def warn_of_shared_data(cells: Cells, table: "pd.DataFrame", response: Any) -> None:
    """Warn if the methods' results are correlated from one data set to the next.

    The test uses the ranks of the results within each cell, so that no outlier can decide it.
    """
    import pandas as pd
    from scipy.special import ndtri

    n_methods = cells.shape[0]
    method, condition = np.divmod(cells.of_row, cells.counts.size // n_methods)
    by_cell = pd.Series(cells.y).groupby(cells.of_row)
    others = table.loc[:, ~table.columns.duplicated()].drop(columns=[response, *cells.names])
    name, data_set = _find_data_sets(others, method, condition)
    if data_set is None:  # Suppose that every cell lists its data sets in the same order.
        data_set = _number_the_pairs(condition, by_cell.cumcount().to_numpy())

    # A score is a rank, rescaled to lie between -0.5 and 0.5. If the methods are independent,
    # the product of two methods' scores on the same data set has mean 0.
    scores = np.zeros((data_set.max() + 1, n_methods))
    scores[data_set, method] = by_cell.rank().to_numpy() / (cells.counts[cells.of_row] + 1) - 0.5

    # Add up those products for each pair of methods, and then for all the pairs together.
    pairs = np.triu_indices(n_methods, 1)
    all_pairs = scores.sum(axis=1) ** 2 - np.sum(scores**2, axis=1)
    sums = np.append((scores.T @ scores)[pairs], all_pairs.sum())
    variances = np.append((scores.T**2 @ scores**2)[pairs], all_pairs @ all_pairs)
    # The r scores of a cell add up to 0, which raises the variance of a sum by r / (r - 1).
    r = max(float(np.median(cells.counts[cells.counts > 0])), 2)
    standard_errors = np.sqrt(variances * r / (r - 1))

    critical = -ndtri(_SIGNIFICANCE_LEVEL / (2 * sums.size))  # by Bonferroni's rule
    if np.all(abs(sums) <= critical * standard_errors):
        return
    remedy = f"Pass cluster={name!r}."
    if name is None:
        remedy = "Name the column that identifies each data set with cluster=."
    warn(
        "The methods' residuals are correlated, as they are when the methods share simulated data. "
        "These standard errors assume that the methods are independent, so they are probably too "
        f"large. {remedy}",
        StudyWarning,
    )


def _find_data_sets(
    others: "pd.DataFrame", method: Indices, condition: Indices
) -> tuple[Any, Indices | None]:
    """Find a column that looks like a replication number. Return its name, and each row's data set.

    Within a condition, such a column repeats its values, but never for the same method.
    """
    for name, column in others.items():
        is_measurement = column.dtype.kind == "f" and (column % 1 > 0).any()
        if is_measurement:
            continue
        codes, _ = column.astype(str).factorize()
        data_set = _number_the_pairs(condition, codes + 1)  # A missing value has the code -1.
        is_shared = data_set.max() < 0.75 * data_set.size
        if is_shared and np.bincount(data_set * (method.max() + 1) + method).max() == 1:
            return name, data_set
    return None, None


def _number_the_pairs(first: Indices, second: Indices) -> Indices:
    """Give the numbers 0, 1, 2, ... to the different pairs (first[i], second[i])."""
    _, numbers = np.unique(first * (second.max() + 1) + second, return_inverse=True)
    return numbers
