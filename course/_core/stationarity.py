"""The one check that a series looks stationary, which all methods for dependent data assume.

A series is stationary if its distribution does not change over time. The check looks for three
plain departures from that: a trend, the wandering of a random walk, and a season. Its limits are
strict, so that a stationary series is very seldom doubted.
"""

import numpy as np

from course._core.inputs import Floats
from course._core.report import to_precision
from course._core.series import standardised

RESAMPLING_LOSES_SEASON = (
    "Resampling will destroy this seasonal pattern. Subtract the pattern first, and add it back "
    "afterwards."
)

_PARTS = 10  # A trend is looked for in the means of this many parts of the series.
_SLOWEST = 4  # Frequencies below this one belong to a trend, and not to a season.
_NEIGHBOURS = 32  # A frequency is compared with a group of this many frequencies.


def stationarity_doubt(
    x: Floats, if_drift: str, if_season: str = "", scale: tuple[float, float] | None = None
) -> str:
    """Say why ``x`` does not look stationary, or return empty text if it does look stationary.

    The caller's advice follows the reason: ``if_drift`` for a trend or a random walk, and
    ``if_season`` for a season. Without ``if_season``, no season is looked for. A caller that has
    standardised the series already passes that as ``x``, with its centre and unit as ``scale``.
    """
    z, centre, unit = standardised(x) if scale is None else (x, *scale)
    drift = _describe_trend(z, centre, unit) or _describe_wandering(z)
    if drift:
        return f"{drift} {if_drift}"
    if if_season:
        season = _describe_season(z)
        if season:
            return f"{season} {if_season}"
    return ""


def _describe_trend(z: Floats, centre: float, unit: float) -> str:
    """Fit a line to the means of ten equal parts, and report a slope that is clearly not 0.

    The slope must be five standard errors from 0. If the parts are long enough to be nearly
    independent, that happens by chance in about one series in a thousand.
    """
    if z.size < 2 * _PARTS:
        return ""
    left_over = z.size % _PARTS
    means = z[left_over:].reshape(_PARTS, -1).mean(axis=1)
    time = np.arange(_PARTS) - (_PARTS - 1) / 2
    slope = (time @ means) / (time @ time)
    residuals = means - means.mean() - slope * time
    residual_variance = (residuals @ residuals) / (_PARTS - 2)
    rounding = 1e-20  # Equal means must not show a slope that is made of rounding errors.
    if slope**2 * (time @ time) <= 5**2 * residual_variance + rounding:
        return ""

    first, last = centre + unit * means[[0, -1]]
    show = to_precision(abs(last - first))
    return (
        f"The series seems to have a trend: the mean of its first tenth is {show(first)}, and the "
        f"mean of its last tenth is {show(last)}."
    )


def _describe_wandering(z: Floats) -> str:
    """Report a lag-1 autocorrelation r that is as close to 1 as that of a random walk.

    For 99% of random walks of n steps, n (1 - r) is below about 20.
    """
    n = z.size
    if n < 100:
        return ""
    sum_of_squares = z @ z
    # This is the sum of (z[t] - z[t - 1])**2, multiplied out so that it needs no new array.
    squared_steps = 2 * (sum_of_squares - z[1:] @ z[:-1]) - z[0] ** 2 - z[-1] ** 2
    # 1 - r is about squared_steps / (2 * sum_of_squares).
    if n * squared_steps / 2 > 20 * sum_of_squares:
        return ""
    return (
        "The series seems to wander like a random walk, or else it is too short for such strong "
        "autocorrelation."
    )


def _describe_season(z: Floats) -> str:
    """Report a sharp peak in the periodogram, which shows the variance at each frequency.

    The peak must be 100 times the median of its neighbours, and hold 2% of the whole variance.
    """
    if z.size < 80:
        return ""
    power = abs(np.fft.rfft(z)) ** 2
    # The groups are counted back from the highest frequency, so the lowest ones need their own.
    lowest_group = power[_SLOWEST : _SLOWEST + _NEIGHBOURS]
    start = _SLOWEST + (power.size - _SLOWEST) % _NEIGHBOURS
    groups = np.vstack([lowest_group, power[start:].reshape(-1, _NEIGHBOURS)])
    peaks = groups.max(axis=1)
    is_sharp = peaks > 100 * np.median(groups, axis=1)
    is_large = peaks > 0.02 * power.sum()
    seasonal_peaks = peaks[is_sharp & is_large]
    if seasonal_peaks.size == 0:
        return ""

    cycles = np.flatnonzero(power == seasonal_peaks.max())[0]
    period = z.size / cycles
    return f"The series seems to have a season, with a period of about {period:.3g} values."
