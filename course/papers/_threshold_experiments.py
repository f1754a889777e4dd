"""Our experiments on the threshold bootstrap. Each function here makes one replication."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.spatial.distance import pdist

from course import bootstrap, processes
from course._core.correlation import correlograms
from course._core.inputs import Floats
from course.papers._paper import Experiment, Row

TABLE_1 = dict(zip(processes.BOOTSTRAP_TESTS, (2, 3, 4, 1, 1), strict=True))

_SCHEMES: dict[str, Callable[[Floats], bootstrap.Scheme]] = {
    "IID": bootstrap.IID,
    "moving block": bootstrap.MovingBlock,
    "circular block": bootstrap.CircularBlock,
    "stationary": bootstrap.Stationary,
    "threshold": bootstrap.Threshold,
    "threshold, size 4": partial(bootstrap.Threshold, size=4),
}
_EXTENSIONS: dict[str, Callable[[Floats], bootstrap.Scheme]] = {
    "chunks": bootstrap.Threshold,
    "single runs": bootstrap.ThresholdRuns,
    "size 3": partial(bootstrap.Threshold, size=3),
    "size 3, overlapping": partial(bootstrap.Threshold, size=3, overlapping=True),
}
_LAGS = 10
# Many of the series are short on purpose.
quietly = partial(warnings.catch_warnings, action="ignore", category=bootstrap.BootstrapWarning)


def _score(scheme: bootstrap.Scheme, exact_error: float, rng: np.random.Generator) -> Row:
    """Say whether the interval covers the true mean 0, and how accurate the standard error is."""
    estimate = scheme.estimate(np.mean, 500, rng)
    low, high = estimate.interval()
    ratio = estimate.standard_error / exact_error
    return {"coverage": low <= 0 <= high, "ratio": ratio, "miss": abs(ratio - 1)}


def _coverage(rng: np.random.Generator, phi: float) -> list[Row]:
    """Apply every scheme to the same 500 values of an AR(1) process."""
    process = processes.ARMA([phi])
    x = process.simulate(500, rng)
    exact_error = process.variance_of_mean(500) ** 0.5
    rows = []
    for name, make_scheme in _SCHEMES.items():
        with quietly():
            rows.append({"scheme": name} | _score(make_scheme(x), exact_error, rng))
    return rows


def _short(rng: np.random.Generator, phi: float) -> list[Row]:
    """Apply the extensions to 100 values, and measure how much their resamples vary."""
    process = processes.ARMA([phi])
    series = process.simulate(21 * 100, rng).reshape(21, 100)
    exact_error = process.variance_of_mean(100) ** 0.5

    # The first series is resampled. The other 20 show how far apart real series' correlograms are.
    real = correlograms(series, _LAGS)
    usual_distance = pdist(real[1:]).mean()
    rows = []
    for name, make_scheme in _EXTENSIONS.items():
        with quietly():
            scheme = make_scheme(series[0])
        resampled = correlograms(scheme.resample(100, rng), _LAGS)
        row = {"scheme": name} | _score(scheme, exact_error, rng)
        row["variety"] = pdist(resampled).mean() / usual_distance
        row["distortion"] = np.linalg.norm(resampled.mean(axis=0) - real[0]) / usual_distance
        rows.append(row)
    return rows


def _chunks(rng: np.random.Generator, phi: float) -> Row:
    """Measure the mean length of a chunk in an AR(1) process."""
    x = processes.ARMA([phi]).simulate(6000, rng)
    with quietly():
        scheme = bootstrap.Threshold(x)
    return {"length": len(x) / len(scheme.chunks)}


def _sizes(rng: np.random.Generator, process: str, length: int) -> Row:
    """Choose the best size for series of this length, from a trace that holds ten of them."""
    x = processes.get(process).simulate(10 * length, rng)
    best = bootstrap.tune(x, rng=rng, count=20).best
    return {"best": best, "as_printed": best == TABLE_1[process]}


_LENGTHS = [300, 600, 1200, 2400]
EXPERIMENTS = {
    "coverage": Experiment(_coverage, {"phi": [-0.7, 0.0, 0.7, 0.9]}, 1000, quick=33),
    "short": Experiment(_short, {"phi": [-0.7, 0.5]}, 1000, quick=33),
    "chunks": Experiment(_chunks, {"phi": [k / 10 for k in range(-9, 10, 2)]}, 100, quick=3),
    "sizes": Experiment(_sizes, {"process": list(TABLE_1), "length": _LENGTHS}, 100, quick=3),
}
