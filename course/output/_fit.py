"""Small ARMA models: their fit by conditional least squares, and a test of that fit."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.correlation import correlograms
from course._core.inputs import Floats
from course._core.series import as_varying
from course._core.tails import chi_square_tail
from course.output._one_run import Scaling, rescaled
from course.processes import ARMA

_LARGEST_THETA = 0.995  # Beyond 1, the recursion for the residuals would explode.


@dataclass(frozen=True, eq=False)
class Fit:
    """An ARMA model that ``fit_arma`` has fitted to a series.

    The coefficients have the same signs as those of ``processes.ARMA``. See chapter 12.

    Attributes
    ----------
    ar : tuple of float
        The autoregressive coefficients, phi.
    ma : tuple of float
        The moving-average coefficients, theta.
    noise : float
        The estimated standard deviation of the noise.
    residuals : ndarray
        The estimated noise at each time. If the model is right, they are nearly independent.
    mean : float
        The mean of the series.

    Examples
    --------
    >>> from course import output, processes
    >>> x = processes.ARMA(ar=[0.5], mean=10).simulate(5000, rng=1)
    >>> fit = output.fit_arma(x, order=(1, 0))
    >>> round(fit.ar[0], 1), round(fit.mean), fit.stationary
    (0.5, 10, True)
    >>> fit.as_process().simulate(100, rng=2).shape
    (100,)
    """

    ar: tuple[float, ...]
    ma: tuple[float, ...]
    noise: float
    residuals: Floats = field(repr=False)
    mean: float = field(default=math.nan, repr=False)

    @property
    def stationary(self) -> bool:
        """Whether every AR root is smaller than 1 in size, so that the model has a steady state."""
        phi_1, phi_2 = (*self.ar, 0)[:2]
        return abs(phi_2) < 1 and abs(phi_1) < 1 - phi_2

    def as_process(self) -> ARMA:
        """Turn the fitted model into a process, which can be simulated and has exact moments.

        Returns
        -------
        processes.ARMA
            With the fitted coefficients, mean and noise.
        """
        return ARMA(self.ar, self.ma, self.mean, self.noise)

    def _unscaled(self, scaling: Scaling) -> "Fit":
        """Convert a fit to rescaled values into a fit to the original values."""
        centre, unit = scaling
        mean = centre + unit * self.mean
        return Fit(self.ar, self.ma, unit * self.noise, unit * self.residuals, mean)


def as_order(order: Any) -> tuple[int, int]:
    """Return the order (p, q) of one of the three models."""
    if not (isinstance(order, tuple | list) and tuple(order) in [(1, 0), (2, 0), (1, 1)]):
        raise ValueError(
            f"order cannot be {order!r}. Choose (1, 0) for AR(1), (2, 0) for AR(2), or (1, 1) for "
            "ARMA(1,1)."
        )
    return int(order[0]), int(order[1])


def fit_arma(x: ArrayLike, order: tuple[int, int] = (1, 1)) -> Fit:
    """Fit an AR(1), AR(2) or ARMA(1,1) model to a series, by conditional least squares.

    With x measured from its mean, the residuals are::

        e[t] = x[t] - phi_1 x[t-1] - phi_2 x[t-2] - theta e[t-1]

    where the terms that the model does not have are left out. The fit chooses the coefficients
    that make the sum of the squared residuals smallest. It is called conditional because it takes
    the first p values as given, and takes the residual before the first one as 0.

    If phi is close to -theta, the two terms of an ARMA(1,1) model cancel, and the data cannot
    determine either of them. ``bss`` guards against that. See chapter 12.

    Parameters
    ----------
    x : array_like
        At least 8 observations in time order.
    order : {(1, 0), (2, 0), (1, 1)}
        The number p of AR coefficients, and the number q of MA coefficients.

    Returns
    -------
    Fit
        The coefficients, the standard deviation of the noise, and the residuals.

    Examples
    --------
    >>> from course import output, processes
    >>> x = processes.ARMA(ar=[0.7], ma=[0.4]).simulate(5000, rng=1)
    >>> fit = output.fit_arma(x)
    >>> round(fit.ar[0], 1), round(fit.ma[0], 1), round(fit.noise, 1)
    (0.7, 0.4, 1.0)
    """
    p, q = as_order(order)
    x, scaling = rescaled(as_varying(x, at_least=8))  # x has mean 0, and no sum overflows.

    # With no MA term, this is the regression of each value on the p values before it.
    present = x[p:]
    past = np.array([x[p - lag : -lag] for lag in range(1, p + 1)])
    phi = np.linalg.lstsq(past @ past.T, past @ present, rcond=None)[0]
    e = present - phi @ past
    ar = tuple(phi.tolist())
    ma: tuple[float, ...] = ()
    if q == 1:
        # The residuals are not linear in theta, so search for it, starting from the AR(1) fit.
        ar, ma, e = _minimise_by_gauss_newton(x, ar[0], e)

    # The mean and each coefficient cost one degree of freedom.
    noise_variance = float(e @ e) / (len(e) - p - q - 1)
    return Fit(ar, ma, math.sqrt(noise_variance), e, mean=0.0)._unscaled(scaling)


def _minimise_by_gauss_newton(x: Floats, phi: float, e: Floats) -> tuple[Any, Any, Floats]:
    """Return ``ar``, ``ma`` and the residuals of ARMA(1,1), given the fit of AR(1).

    For a fixed theta, the best phi comes from a regression. So only theta has to be searched for.
    """
    from scipy.signal import lfilter

    present_and_past = np.array([x[1:], x[:-1]])
    theta = 0.0
    past = x[:-1]
    sum_of_squares = float(e @ e)
    for _ in range(40):
        # Find how fast the residuals fall as theta grows, apart from what phi can make up for.
        slope = lfilter([0, 1], [1, theta], e)
        slope -= past * (past @ slope) / (past @ past)
        curvature = float(slope @ slope)
        if not curvature > 1e-12 * sum_of_squares:
            break
        step = float(np.clip(slope @ e / curvature, -0.5, 0.5))

        # Halve the step until it lowers the sum of squares.
        while abs(step) > 1e-5:
            new_theta = min(max(theta + step, -_LARGEST_THETA), _LARGEST_THETA)
            # This filter is the recursion u[t] = x[t] - theta u[t-1].
            new_present, new_past = lfilter([1], [1, new_theta], present_and_past)
            new_phi = float(new_present @ new_past / (new_past @ new_past))
            new_e = new_present - new_phi * new_past
            gain = sum_of_squares - float(new_e @ new_e)
            if gain > 0:
                break
            step /= 2
        else:
            break  # No step helps, so this is the minimum.

        phi, theta = new_phi, new_theta
        past, e = new_past, new_e
        sum_of_squares = float(e @ e)
        if gain * len(e) < 1e-4 * sum_of_squares:  # The step was a hundredth of a standard error.
            break
    return (phi,), (theta,), e


def has_no_noise(fit: Fit, means: Floats, scaling: Scaling) -> bool:
    """Say whether a model fits rescaled batch means exactly, apart from rounding."""
    return bool(fit.noise < 1e-9 * means.std() + scaling.rounding or np.ptp(fit.residuals) == 0)


def ljung_box_test(fit: Fit) -> tuple[float, float]:
    """Return the statistic Q and the p-value, from the residuals' autocorrelations at ten lags."""
    n = len(fit.residuals)
    lags = np.arange(1, 11)
    r = correlograms(fit.residuals, len(lags))
    statistic = n * (n + 2) * float(np.sum(r**2 / (n - lags)))
    return statistic, chi_square_tail(statistic, df=len(lags) - len(fit.ar) - len(fit.ma))
