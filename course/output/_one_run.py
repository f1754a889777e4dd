"""What all the methods do with a run: check it once, put it in safe units, and batch it.

Each method then works on values that have mean 0 and lie between -2 and 2, so that no sum of
squares overflows or loses its digits. ``Units.restore`` converts the answer back.
"""

import sys
from typing import Any, NamedTuple

import numpy as np

from course._core.inputs import Floats
from course._core.series import as_varying, standardised
from course._core.stationarity import stationarity_doubt
from course._core.warnings import warn
from course.output._interval import Interval, OutputWarning

_IF_DRIFT = (
    "The run may not have reached its steady state, or it may have none. Drop the warm-up, which "
    "output.mser helps to find, or make a longer run."
)


class Units(NamedTuple):
    """A value z in safe units stands for ``centre + unit * z`` in the user's units."""

    centre: float
    unit: float

    @property
    def rounding(self) -> float:
        """The largest difference, in safe units, that rounding alone can explain."""
        in_our_sums = 1e-13
        in_the_data = sys.float_info.epsilon * abs(self.centre) / self.unit
        return in_our_sums + in_the_data

    def restore(self, interval: Interval) -> Interval:
        """Convert an interval from safe units to the user's units."""
        mean = self.centre + self.unit * interval.mean
        standard_error = self.unit * interval.standard_error
        return Interval(interval.method, mean, standard_error, interval.df, interval.level)


def in_safe_units(x: Floats) -> tuple[Floats, Units]:
    """Return the values in safe units, and the means of converting a result back."""
    z, centre, unit = standardised(x)
    return z, Units(centre, unit)


def as_output(x: Any, at_least: int = 2, if_season: str = "") -> tuple[Floats, Units]:
    """Check one run, warn if it does not look stationary, and return it in safe units."""
    z, units = in_safe_units(as_varying(x, at_least))
    doubt = stationarity_doubt(z, _IF_DRIFT, if_season, scale=units)
    if doubt:
        warn(doubt, OutputWarning)
    return z, units


def all_equal(means: Floats, units: Units) -> bool:
    """Say whether means in safe units differ by no more than rounding."""
    return bool(np.ptp(means) < units.rounding)


def require_spread(means: Floats, units: Units) -> None:
    """Refuse batch means that are all equal, because their interval would have no width."""
    if all_equal(means, units):
        raise ValueError(
            "The batch means are all equal, so they cannot be used to estimate a standard error. "
            "The series may repeat itself in step with the batches. Check the generator's period, "
            "or choose another batch size."
        )


def means_of_batches(x: Floats, size: int) -> Floats:
    """Return the means of successive batches. Values left over are dropped from the start."""
    left_over = len(x) % size
    return x[left_over:].reshape(-1, size).mean(axis=1)
