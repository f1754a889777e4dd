"""Our experiments on the threshold bootstrap."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from course import bootstrap, processes
from course._core.correlation import correlograms
from course._core.inputs import Floats
from course.bootstrap._distance import between

_Schemes = dict[str, Callable[[Floats], bootstrap.Scheme]]
_FIVE: _Schemes = {
    "IID": bootstrap.IID,
    "moving block": bootstrap.MovingBlock,
    "circular block": bootstrap.CircularBlock,
    "stationary": bootstrap.Stationary,
    "threshold": bootstrap.Threshold,
    "threshold, size 4": partial(bootstrap.Threshold, size=4),
}
_EXTENSIONS: _Schemes = {
    "chunks": bootstrap.Threshold,
    "single runs": bootstrap.ThresholdRuns,
    "size 3": partial(bootstrap.Threshold, size=3),
    "size 3, overlapping": partial(bootstrap.Threshold, size=3, overlapping=True),
}
_quiet = partial(warnings.catch_warnings, action="ignore", category=bootstrap.BootstrapWarning)


def _score(scheme: bootstrap.Scheme, exact: float, rng: np.random.Generator) -> dict[str, Any]:
    estimate = scheme.estimate(np.mean, 500, rng)
    (low, high), ratio = estimate.interval(), estimate.standard_error / exact
    return {"coverage": low <= 0 <= high, "ratio": ratio, "miss": abs(ratio - 1)}


def _coverage(rng: np.random.Generator, phi: float) -> list[dict[str, Any]]:
    process = processes.ARMA([phi])
    x, exact = process.simulate(500, rng), process.variance_of_mean(500) ** 0.5
    with _quiet():
        return [{"scheme": name} | _score(make(x), exact, rng) for name, make in _FIVE.items()]


def _short(rng: np.random.Generator, phi: float) -> list[dict[str, Any]]:
    process = processes.ARMA([phi])
    traces = process.simulate(21 * 100, rng).reshape(21, 100)
    x, exact, rows = traces[0], process.variance_of_mean(100) ** 0.5, []
    own, sisters = correlograms(traces[:1], 10), between(correlograms(traces[1:], 10)).mean()
    for name, make in _EXTENSIONS.items():
        with _quiet():
            scheme = make(x)
        r = correlograms(scheme.resample(100, rng), 10)
        looks = {"variety": between(r).mean(), "distortion": np.linalg.norm(r.mean(axis=0) - own)}
        scaled = {key: value / sisters for key, value in looks.items()}
        rows.append({"scheme": name} | _score(scheme, exact, rng) | scaled)
    return rows


def _chunks(rng: np.random.Generator, phi: float) -> dict[str, Any]:
    with _quiet():
        scheme = bootstrap.Threshold(processes.ARMA([phi]).simulate(6000, rng))
    return {"length": 6000 / len(scheme.chunks)}


def _sizes(rng: np.random.Generator, process: str, length: int) -> dict[str, Any]:
    best = bootstrap.tune(processes.get(process).simulate(10 * length, rng), rng=rng, count=20).best
    return {"best": best, "as_printed": best == TABLE_1[process]}


TABLE_1 = dict(zip(processes.BOOTSTRAP_TESTS, (2, 3, 4, 1, 1), strict=True))
# For each: the function, its conditions, and its replications in a full run.
EXPERIMENTS: dict[str, tuple[Callable[..., Any], dict[str, Any], int]] = {
    "coverage": (_coverage, {"phi": [-0.7, 0.0, 0.7, 0.9]}, 1000),
    "short": (_short, {"phi": [-0.7, 0.5]}, 1000),
    "chunks": (_chunks, {"phi": [k / 10 for k in range(-9, 10, 2)]}, 100),
    "sizes": (_sizes, {"process": list(TABLE_1), "length": [300, 600, 1200, 2400]}, 100),
}
