"""How realistic a set of scenarios is, and how much the scenarios differ from each other."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.correlation import correlograms
from course._core.inputs import Floats, as_series
from course._core.labels import without_labels
from course._core.report import Layout, Report, to_precision
from course._core.series import as_varying, standardised
from course._core.warnings import warn
from course.bootstrap._distance import LAGS, distances_between_parts, pairwise_distances, parts_of
from course.bootstrap._scheme import BootstrapWarning

_PARTS = 10
_MOST_SCENARIOS = 200


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Report):
    """How a set of scenarios compares with its trace, as `assess` reports it.

    Distortion and variety are distances between correlograms. Their unit is the typical distance
    between two independent traces. That unit is estimated from ten parts of the one trace, so it
    is only approximate. See chapter 10.

    Attributes
    ----------
    distortion : float
        The distance from the trace's correlogram to the mean correlogram of the scenarios. The
        best value is 0, and it should be below 1. With k scenarios, chance alone gives a
        distortion of about ``variety / sqrt(2 k)``.
    variety : float
        The typical distance between two scenarios. It is 1 if they differ as much as independent
        traces do, and 0 if they are copies of each other. It should be at least 0.5.
    features : dict
        For each feature, such as the mean, a pair: its value on the trace, and an array of its
        values on the scenarios.

    Examples
    --------
    >>> from course import bootstrap, processes
    >>> x = processes.ARMA([0.7]).simulate(2000, rng=1)
    >>> assessment = bootstrap.assess(x, [x, x])  # These two scenarios are copies of the trace.
    >>> round(assessment.distortion, 2), round(assessment.variety, 2)
    (0.0, 0.0)
    """

    distortion: float
    variety: float
    features: dict[str, tuple[float, Floats]]

    def _layout(self) -> Layout:
        rows = []
        unlike = []
        for name, (on_trace, on_scenarios) in self.features.items():
            z, mean, unit = standardised(on_scenarios)
            spread = unit * z.std()
            show = to_precision(10 * spread or abs(on_trace))
            low, high = np.quantile(on_scenarios, [0.05, 0.95])
            rows.append((name, show(on_trace), show(mean), f"{show(low)} to {show(high)}"))
            if on_scenarios.size >= 10 and abs(on_trace - mean) > 4 * spread + 1e-9 * abs(on_trace):
                unlike.append(name)

        lifelike = "lifelike" if self.distortion <= 1 else "NOT lifelike"
        varied = "varied enough" if self.variety >= 0.5 else "too much alike"
        notes = [
            f"Distortion {self.distortion:.2f}: the autocorrelations are {lifelike}. "
            "It should be below 1, and 0 is best.",
            f"Variety {self.variety:.2f}: the scenarios are {varied}. "
            "It should be at least 0.5, and about 1 is best.",
            "Both numbers are distances between correlograms. Their unit is the distance between "
            "two independent traces, which is known only approximately.",
        ]
        if unlike:
            notes.append(f"The scenarios are NOT like the trace in their {', or '.join(unlike)}.")
        header = ("", "trace", "mean of scenarios", "middle 90% of scenarios")
        return Layout("The trace and its scenarios", rows, header, notes)


def assess(x: ArrayLike, scenarios: ArrayLike) -> Assessment:
    """Check that scenarios are like their trace, and that they differ enough from each other.

    Both checks use the distance between correlograms, as `distance` does::

        distortion = distance from the trace's correlogram to the scenarios' mean one / D
        variety    = root mean square distance between two scenarios / D

    D is the root mean square distance between two independent traces. It is estimated from ten
    parts of the trace. See chapter 10.

    Parameters
    ----------
    x : array_like
        The trace, with at least 80 values.
    scenarios : array_like
        A table with one row for each scenario, as ``resample`` returns. Each scenario is as long
        as the trace, and only the first 200 are used. If the scenarios are clearly in the columns,
        as in the file that ``course scenarios`` writes, the table is transposed with a warning.

    Returns
    -------
    Assessment
        The distortion, the variety, and some features of the trace and of the scenarios.

    Examples
    --------
    Threshold resamples keep the autocorrelation of this trace, and IID resamples lose it.

    >>> from course import bootstrap, processes
    >>> x = processes.ARMA([0.7]).simulate(2000, rng=1)
    >>> bootstrap.assess(x, bootstrap.Threshold(x).resample(100, rng=2)).distortion < 1
    True
    >>> bootstrap.assess(x, bootstrap.IID(x).resample(100, rng=2)).distortion < 1
    False
    """
    x = as_varying(x, at_least=8 * _PARTS)
    table = np.vstack([x, *_as_scenarios(scenarios, x.size)])  # Row 0 is the trace.

    # The noise in a correlogram is proportional to 1/sqrt(length). So two whole traces would be
    # closer together than two parts are, by the square root of the number of parts.
    lags = min(LAGS, x.size // _PARTS // 4)
    between_parts = distances_between_parts(correlograms(parts_of(x, _PARTS), lags))
    between_traces = _root_mean_square(between_parts) / math.sqrt(_PARTS)

    r = correlograms(table, lags)
    distortion = float(np.linalg.norm(r[1:].mean(axis=0) - r[0])) / between_traces
    variety = _root_mean_square(pairwise_distances(r[1:])) / between_traces

    _, centre, unit = standardised(x)
    z = (table - centre) / unit  # In this unit, no square overflows.
    values = {
        "mean": centre + unit * z.mean(axis=1),
        "standard deviation": unit * z.std(axis=1, ddof=1),
        "autocorrelation at lag 1": r[:, 0],
        f"autocorrelation at lag {lags}": r[:, -1],
    }
    features = {name: (float(column[0]), column[1:]) for name, column in values.items()}
    return Assessment(distortion, variety, features)


def _root_mean_square(distances: Floats) -> float:
    return float(np.sqrt(np.mean(distances**2)))


def _as_scenarios(scenarios: Any, n: int) -> list[Floats]:
    """Return the scenarios that are to be assessed, each of which must have n values."""
    try:
        table = np.ma.asarray(without_labels(scenarios))  # np.asarray would drop a mask.
    except ValueError as error:
        raise ValueError(f"The scenarios differ in length. Give each one {n:,} values.") from error
    if _looks_transposed(table, n):
        warn(
            "scenarios should have one row for each scenario, but this table of shape "
            f"{table.shape} seems to have one column for each. It was transposed before it was "
            "assessed. To avoid this warning, pass scenarios.T.",
            BootstrapWarning,
        )
        table = table.T
    if table.ndim != 2 or len(table) < 2 or table.shape[1] != n:
        raise ValueError(
            f"scenarios must have two or more rows of {n:,} values, as resample gives, but "
            f"its shape is {table.shape}. If it was read from a file, leave out any column of "
            "times or labels."
        )
    return [as_series(row, f"scenarios[{i}]") for i, row in enumerate(table[:_MOST_SCENARIOS])]


def _looks_transposed(table: Any, n: int) -> bool:
    """Say whether the columns of the table, and not its rows, seem to be scenarios of length n."""
    if table.ndim != 2 or len(table) != n or table.shape[1] < 2:
        return False
    if table.shape[1] != n:
        return True
    # The shape of a square table says nothing. But different scenarios are independent, so only
    # the direction of time can show autocorrelation. Allow two standard errors for chance.
    corner = table[:_MOST_SCENARIOS, :_MOST_SCENARIOS]
    corner = as_series(corner.ravel(), "scenarios").reshape(corner.shape)
    along_rows = abs(correlograms(corner, 1).mean())
    down_columns = abs(correlograms(corner.T, 1).mean())
    return bool(down_columns > along_rows + 2 / math.sqrt(n))
