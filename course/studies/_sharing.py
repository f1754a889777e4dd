"""Notice from the residuals that methods were scored on the same simulated data."""

from typing import TYPE_CHECKING, Any

import numpy as np

from course.studies._cells import Cells

if TYPE_CHECKING:
    import pandas as pd

_FALSE_ALARM = 0.001


def caution(cells: Cells, others: "pd.DataFrame") -> str:
    """A warning's text if the methods' results rise and fall together, and otherwise nothing.

    Rows are matched by the first of the ``others`` columns that looks like a replication number,
    or else by their order within each cell. Ranks are used, so that no outlier decides.
    """
    import pandas as pd
    from scipy.special import ndtri

    m = cells.shape[0]
    method, condition = np.divmod(cells.of_row, cells.counts.size // m)
    by_cell = pd.Series(cells.y).groupby(cells.of_row)
    name, unit = None, _combine(condition, by_cell.cumcount().to_numpy())
    for column in others:
        if others[column].dtype.kind == "f" and (others[column] % 1 > 0).any():
            continue  # a measurement
        trial = _combine(condition, others[column].astype(str).factorize()[0] + 1)
        if trial.max() < 0.75 * trial.size and np.bincount(trial * m + method).max() == 1:
            name, unit = column, trial
            break

    scores = np.zeros((unit.max() + 1, m))
    scores[unit, method] = by_cell.rank().to_numpy() / (cells.counts[cells.of_row] + 1) - 0.5
    pairs, together = np.triu_indices(m, 1), scores.sum(axis=1) ** 2 - np.sum(scores**2, axis=1)
    # Each pair of methods, and then all of them at once.
    sums = np.append((scores.T @ scores)[pairs], together.sum())
    squares = np.append((scores.T**2 @ scores**2)[pairs], together @ together)
    spread = np.sqrt(squares / max(1 - 1 / np.median(cells.counts[cells.counts > 0]), 0.5))
    if np.all(abs(sums) <= -ndtri(_FALSE_ALARM / (2 * sums.size)) * spread):
        return ""
    remedy = "Name the column that identifies each data set with cluster=."
    return (
        "The methods' residuals rise and fall together, as they do when methods share simulated "
        "data. These standard errors assume that they do not, and are usually too large. "
        + (remedy if name is None else f"Pass cluster={name!r}.")
    )


def _combine(first: Any, second: Any) -> Any:
    return np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]
