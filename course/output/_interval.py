"""The result that every method gives, and the checks that they all make."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from course._inputs import Floats, as_level, as_series
from course._report import Layout, Report, to_precision
from course._series import as_varying, drift, standardised


class OutputWarning(UserWarning):
    """The interval can be made, but should not be trusted."""


@dataclass(frozen=True, repr=False, eq=False)
class Interval(Report):
    """``mean ± half_width``, from Student's t with ``df`` degrees of freedom."""

    method: str
    mean: float
    standard_error: float
    df: float
    level: float

    def __post_init__(self) -> None:
        as_level(self.level)

    @property
    def half_width(self) -> float:
        from scipy.special import stdtrit

        return float(stdtrit(self.df, (1 + self.level) / 2)) * self.standard_error

    @property
    def lower(self) -> float:
        return self.mean - self.half_width

    @property
    def upper(self) -> float:
        return self.mean + self.half_width

    def covers(self, value: float) -> bool:
        """Whether the interval holds this value."""
        return bool(self.lower <= value <= self.upper)

    def _layout(self) -> Layout:
        show = to_precision(self.half_width)
        return Layout(
            f"{self.method}: {show(self.mean)} ± {show(self.half_width)} "
            f"({100 * self.level:g}%, {self.df:,.0f} df)"
        )


def as_output(x: Any, at_least: int = 2) -> Floats:
    """Return a series that varies, and warn the caller's caller if it drifts."""
    series = as_varying(x, at_least)
    if sign := drift(series):
        message = (
            f"{sign} It may not be in steady state, or have none. Drop the warm-up, which "
            "output.mser finds, or make a longer run."
        )
        warnings.warn(message, OutputWarning, stacklevel=3)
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


def t_interval(method: str, values: Floats, level: float) -> Interval:
    """The interval that treats the values as independent and normal."""
    z, centre, unit = standardised(values)
    return Interval(method, centre, unit * float(z.std(ddof=1)) / z.size**0.5, z.size - 1, level)


def require_spread(means: Floats) -> None:
    """Refuse means of a standardised series that differ by nothing but rounding."""
    if np.ptp(means) < 1e-13:
        raise ValueError(
            "The batch means are all equal, so they show nothing of the error. The series repeats "
            "in step with the batches: check the generator's period, or choose other batches."
        )
