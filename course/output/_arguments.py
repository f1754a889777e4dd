"""The checks that the methods of output analysis make on what they are given."""

from typing import Any

import numpy as np

from course._core.inputs import Floats, as_series
from course._core.series import as_varying
from course._core.stationarity import RESAMPLING_LOSES_SEASON, stationarity_doubt
from course._core.warnings import warn
from course.output._interval import OutputWarning


def as_output(x: Any, at_least: int = 2, resampled: bool = False) -> Floats:
    """Return a series that varies. Warn if it drifts, or if resampling would lose a season."""
    series = as_varying(x, at_least)
    if_drift = (
        "It may not be in steady state, or have none. Drop the warm-up, which "
        "output.mser finds, or make a longer run."
    )
    doubt = stationarity_doubt(series, if_drift, RESAMPLING_LOSES_SEASON if resampled else "")
    if doubt:
        warn(doubt, OutputWarning)
    return series


def as_runs(runs: Any) -> Floats:
    """Return independent runs of equal length, one to a row."""
    if getattr(runs, "columns", None) is not None:
        raise ValueError(
            "Give an array with a run in each row: for runs in columns, table.T.values."
        )
    rows = list(runs) if np.iterable(runs) else []
    if len(rows) < 2 or len({np.shape(row) for row in rows}) > 1 or not np.ndim(rows[0]):
        raise ValueError(
            "runs must be two or more series of the same length, one to a row. If you have only "
            "the runs' means, give those to naive."
        )
    return np.array([as_series(row, "Each run") for row in rows])


def all_equal(means: Floats) -> bool:
    """Whether means of a standardised series differ by nothing but rounding."""
    return bool(np.ptp(means) < 1e-13)


def require_spread(means: Floats) -> None:
    if all_equal(means):
        raise ValueError(
            "The batch means are all equal, so they show nothing of the error. The series repeats "
            "in step with the batches: check the generator's period, or choose other batches."
        )
