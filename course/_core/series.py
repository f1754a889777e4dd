"""What the methods for dependent data ask of a series: that it varies, and does not drift."""

from collections.abc import Callable
from typing import Any

import numpy as np

from course._core.inputs import Floats, as_series
from course._core.report import to_precision


def as_varying(x: Any, at_least: int = 2, name: str = "x") -> Floats:
    """Return a series that is not constant."""
    require_variation(series := as_series(x, name, at_least), name)
    return series


def require_variation(series: Floats, name: str = "x") -> None:
    if series.min() == series.max():
        whose = f" of {name}" * (name != "x")
        raise ValueError(
            f"All {series.size:,} values{whose} equal {series[0]:g}. A constant series shows "
            "nothing of its own randomness. Check the generator's seed and which column you took, "
            "or make a longer run."
        )


def safely(average: Callable[[Floats], Any], x: Floats) -> float:
    """A mean or median, with no sum that overflows."""
    if max(-x.min(), x.max()) < 1e150:
        return float(average(x))
    return float(average(x / 2.0**600) * 2.0**600)


def means_of_parts(x: Floats, parts: int) -> Floats:
    """The means of so many equal parts. Values left over are dropped from the start."""
    return x[x.size % parts :].reshape(parts, -1).mean(axis=1)


def standardised(x: Floats) -> tuple[Floats, float, float]:
    """Return z, centre and unit with ``x = centre + unit * z``, so that no square overflows.

    z has mean 0, and lies between -2 and 2.
    """
    low, high = float(x.min()) / 2, float(x.max()) / 2
    middle, unit = high + low, high - low or 1.0
    z = x - middle
    z /= unit
    z -= (shift := float(z.mean()))
    return z, middle + unit * shift, unit


def drift(x: Floats) -> str:
    """A sentence if the series has a plain trend, or wanders, and otherwise nothing."""
    z, centre, unit = standardised(x)
    return _trend(z, centre, unit) or _wandering(z)


def season(x: Floats) -> str:
    """A sentence if one frequency has a hundred times the usual power of its neighbours."""
    if x.size < 80:
        return ""
    power = abs(np.fft.rfft(standardised(x)[0])) ** 2
    first = 4 + (power.size - 4) % 32  # the slowest are a trend's business
    groups = np.vstack([power[4:36], power[first:].reshape(-1, 32)])
    peaks = groups.max(axis=1)
    plain = peaks[(peaks > 100 * np.median(groups, axis=1)) & (peaks > 0.02 * power.sum())]
    if not plain.size:
        return ""
    period = x.size / np.flatnonzero(power == plain.max())[0]
    return f"The series seems to have a season, with a period of about {period:.3g} values."


def _wandering(z: Floats) -> str:
    """For 99% of random walks, n times one less the lag-1 autocorrelation is under about 20."""
    squares = z @ z
    steps = 2 * (squares - z[1:] @ z[:-1]) - z[0] ** 2 - z[-1] ** 2  # the sum of their squares
    if z.size < 100 or z.size * steps / 2 > 20 * squares:
        return ""
    return "The series seems to wander like a random walk, or is too short for its memory."


def _trend(z: Floats, centre: float, unit: float) -> str:
    """Whether the means of ten equal parts lie plainly along a slope.

    The slope must be five standard errors from 0. If the parts are long enough to be nearly
    independent, that happens by chance about once in a thousand series.
    """
    if z.size < 20:
        return ""
    means = means_of_parts(z, 10)
    time = np.arange(10) - 4.5
    slope = time @ means / (time @ time)
    scatter = np.sum((means - means.mean() - slope * time) ** 2) / 8
    if slope**2 * (time @ time) <= 25 * scatter + 1e-20:
        return ""
    first, last = centre + unit * means[[0, -1]]
    show = to_precision(abs(last - first))
    return (
        f"The series seems to have a trend: its first tenth averages {show(first)}, and its last "
        f"{show(last)}."
    )
