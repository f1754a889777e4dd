"""How lifelike, and how varied, a set of scenarios is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from course._core.correlation import correlograms
from course._core.inputs import Floats, as_series
from course._core.report import Layout, Report, to_precision
from course._core.series import as_varying, standardised
from course.bootstrap._distance import LAGS, between, between_parts, parts_of

_PARTS, _MOST = 10, 200


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Report):
    """Scenarios, measured against the distance between two independent traces.

    That yardstick is estimated from the trace's ten parts, so it is rough.

    Attributes
    ----------
    distortion : float
        From the trace's correlogram to the scenarios' mean one. 0 is best, and over 1 is plain to
        see. The mean of k scenarios has a noise of its own, of about ``variety / sqrt(2 k)``.
    variety : float
        Between two scenarios. 1 is as varied as independent traces, and 0 means copies.
    features : dict
        For each feature: the trace's value, and then the scenarios' values.
    """

    distortion: float
    variety: float
    features: dict[str, tuple[float, Floats]]

    def _layout(self) -> Layout:
        rows = []
        for name, (own, theirs) in self.features.items():
            show = to_precision(10 * theirs.std() or abs(own))
            low, high = np.quantile(theirs, [0.05, 0.95])
            rows.append((name, show(own), show(theirs.mean()), f"{show(low)} to {show(high)}"))
        faithful = "a lifelike correlogram" if self.distortion <= 1 else "NOT lifelike"
        varied = "varied" if self.variety >= 0.5 else "too much alike"
        notes = [
            f"Distortion {self.distortion:.2f}: {faithful}. 0 is best, and the limit is 1.",
            f"Variety {self.variety:.2f}: {varied}. About 1 is right, and the limit is 0.5.",
            "Both are distances between correlograms, in units of that between two independent "
            "traces. That unit is only roughly known.",
        ]
        if odd := [
            name
            for name, (own, theirs) in self.features.items()
            if abs(own - theirs.mean()) > 4 * theirs.std() + 1e-9 * abs(own) and theirs.size >= 10
        ]:
            notes.append(f"The scenarios are NOT like the trace in their {', or '.join(odd)}.")
        return Layout(
            "The trace and its scenarios", rows, ("", "trace", "mean", "middle 90%"), notes
        )


def assess(x: ArrayLike, scenarios: ArrayLike) -> Assessment:
    """Compare scenarios, one to a row, with their trace. Only the first 200 are used."""
    x, table = as_varying(x, at_least=8 * _PARTS), np.asarray(scenarios)
    if table.ndim != 2 or len(table) < 2 or table.shape[1] != x.size:
        raise ValueError(
            f"scenarios must have two or more rows of {x.size:,} values, as resample gives, but "
            f"its shape is {table.shape}."
        )
    rows = np.vstack([x, *(as_series(row, "A scenario") for row in table[:_MOST])])
    lags = min(LAGS, x.size // _PARTS // 4)
    r = correlograms(rows, lags)
    # Noise in a correlogram falls as the square root of the length.
    yardstick = _typical(between_parts(correlograms(parts_of(x, _PARTS), lags))) / _PARTS**0.5
    _, centre, unit = standardised(x)
    z = (rows - centre) / unit
    features = {
        "mean": centre + unit * z.mean(axis=1),
        "standard deviation": unit * z.std(axis=1, ddof=1),
        "autocorrelation at lag 1": r[:, 0],
        f"autocorrelation at lag {lags}": r[:, -1],
    }
    return Assessment(
        float(np.linalg.norm(r[1:].mean(axis=0) - r[0])) / yardstick,
        _typical(between(r[1:])) / yardstick,
        {name: (float(values[0]), values[1:]) for name, values in features.items()},
    )


def _typical(distances: Floats) -> float:
    return float(np.sqrt(np.mean(distances**2)))
