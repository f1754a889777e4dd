"""Intervals that need no model: from single values, from runs, and from batches."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer, as_level, as_series
from course._core.rng import RNG
from course._core.series import as_varying, standardised
from course.bootstrap._threshold import Inspected, count_chunks
from course.output._arguments import as_output, as_runs, require_spread
from course.output._interval import Interval, t_interval


def naive(x: ArrayLike, level: float = 0.95) -> Interval:
    """The interval for independent values. For most simulation output it is far too short."""
    return t_interval("Naive", as_output(x), level)


def replications(runs: Any, level: float = 0.95, warm_up: int = 0) -> Interval:
    """The interval from independent runs, one to a row, less the first ``warm_up`` of each."""
    table = as_runs(runs)
    kept = table[:, as_integer(warm_up, "warm_up", 0, table.shape[1] - 1) :]
    means = as_varying([standardised(run)[1] for run in kept], name="the runs' means")
    return t_interval(f"{len(table)} replications", means, level)


def batched(x: ArrayLike, size: int) -> Floats:
    """The means of successive batches of ``size`` values.

    Values left over are dropped from the *start*, which is the part nearest to the warm-up.
    """
    x = as_series(x)
    size = as_integer(size, "size", 1, x.size)
    return x[x.size % size :].reshape(-1, size).mean(axis=1)


def batch_means(x: ArrayLike, batches: int = 20, level: float = 0.95) -> Interval:
    """The interval that treats the means of a few long batches as independent.

    Values left over are dropped from the start.
    """
    batches = as_integer(batches, "batches", low=2)
    z, centre, unit = standardised(as_output(x, at_least=batches))
    means = z[z.size % batches :].reshape(batches, -1).mean(axis=1)
    require_spread(means)
    found = t_interval(f"{batches} batch means", means, level)
    return replace(
        found, mean=centre + unit * found.mean, standard_error=unit * found.standard_error
    )


def overlapping_batch_means(x: ArrayLike, size: int | None = None, level: float = 0.95) -> Interval:
    """Meketon and Schmeiser's interval, from *every* batch of ``size`` successive values.

    It has the bias of batch means of that size, and half as many degrees of freedom again. By
    default the size is a twentieth of the run.
    """
    z, centre, unit = standardised(as_output(x, at_least=20 if size is None else 4))
    n = z.size
    m = n // 20 if size is None else as_integer(size, "size", 1, n // 2)
    totals = np.concatenate([[0], z.cumsum()])
    means = (totals[m:] - totals[:-m]) / m
    require_spread(means)
    variance = m * float(means @ means) / ((n - m) * (n - m + 1))
    df = min(1.5 * (n / m - 1), n - 1)
    return Interval(f"Overlapping batches of {m:,}", centre, unit * variance**0.5, df, level)


def threshold_bootstrap(
    x: ArrayLike, level: float = 0.95, size: int = 1, count: int = 1000, rng: RNG = None
) -> Interval:
    """The mean, with the threshold bootstrap's standard error, and a df for each piece but one.

    The run is cut at its mean. A piece is ``size`` chunks, and there are ``count`` resamples.
    """
    z, centre, unit = standardised(as_output(x, resampled=True))
    as_level(level)
    if count_chunks(z) < 2:
        raise ValueError(
            "The run crosses its mean fewer than 3 times, so it has no two chunks to resample. "
            "Drop the warm-up, or make a longer run."
        )
    scheme = Inspected(z, size=size)
    error = scheme.estimate(np.mean, count, rng).standard_error
    require_spread(np.array([0, error]))
    return Interval("Threshold bootstrap", centre, unit * error, scheme._count - 1, level)
