"""Small ARMA models, fitted by conditional least squares."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats
from course._core.series import as_varying, standardised

MODELS = {"AR(1)": (1, 0), "AR(2)": (2, 0), "ARMA(1,1)": (1, 1)}
_LARGEST_MA = 0.995


@dataclass(frozen=True, eq=False)
class Fit:
    """The coefficients ``ar`` and ``ma``, with the signs of ``processes.ARMA``.

    The ``residuals`` are the recovered noises, and ``noise`` is their standard deviation.
    """

    ar: tuple[float, ...]
    ma: tuple[float, ...]
    noise: float
    residuals: Floats = field(repr=False)

    @property
    def stationary(self) -> bool:
        """Whether the AR roots are all smaller than 1, so that the model has a steady state."""
        first, second = (*self.ar, 0)[:2]
        return abs(second) < 1 and abs(first) < 1 - second


def as_order(order: Any) -> tuple[int, int]:
    if not (isinstance(order, tuple | list) and tuple(order) in MODELS.values()):
        raise ValueError(
            f"order cannot be {order!r}. Choose (1, 0) for AR(1), (2, 0) for AR(2), or (1, 1) for "
            "ARMA(1,1)."
        )
    return int(order[0]), int(order[1])


def fit_arma(x: ArrayLike, order: tuple[int, int] = (1, 1)) -> Fit:
    """Fit AR(1), AR(2) or ARMA(1,1) about the series' mean, given its first values.

    The noise before the first residual is taken as 0. If an ARMA(1,1)'s two coefficients nearly
    cancel, the data cannot tell either: ``bss`` guards against that.
    """
    (p, q), (z, _, unit) = as_order(order), standardised(as_varying(x, at_least=8))
    past = np.array([z[p - lag : -lag] for lag in range(1, p + 1)])
    ar, ma = np.linalg.lstsq(past @ past.T, past @ z[p:], rcond=None)[0], list[float]()
    e = z[p:] - ar @ past
    if q:
        ar[0], theta, e = _with_ma(z, float(ar[0]), e)
        ma = [theta]
    noise = unit * (float(e @ e) / (e.size - p - q - 1)) ** 0.5
    return Fit(tuple(ar.tolist()), tuple(ma), noise, unit * e)


def _with_ma(z: Floats, phi: float, e: Floats) -> tuple[float, float, Floats]:
    """Gauss and Newton's method, from the AR(1) fit. Given theta, phi is a regression."""
    from scipy.signal import lfilter

    both = np.array([z[1:], z[:-1]])
    theta, before, least = 0.0, z[:-1], float(e @ e)
    for _ in range(40):
        # How the residuals answer to theta, less what phi can make up for.
        pull = lfilter([0, 1], [1, theta], e)
        pull -= before * (before @ pull) / (before @ before)
        if not (strength := float(pull @ pull)) > 1e-12 * least:
            break
        step = float(np.clip(pull @ e / strength, -0.5, 0.5))
        while abs(step) > 1e-5:
            trial = min(max(theta + step, -_LARGEST_MA), _LARGEST_MA)
            now, then = lfilter([1], [1, trial], both)
            slope = float(now @ then / (then @ then))
            rest = now - slope * then
            if (total := float(rest @ rest)) < least:
                break
            step /= 2
        else:
            break
        gain, phi, theta, before, e, least = least - total, slope, trial, then, rest, total
        if gain * e.size < 1e-4 * least:  # a hundredth of a standard error
            break
    return phi, theta, e
