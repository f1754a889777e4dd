"""Autoregressive moving-average (ARMA) processes, and their exact moments."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from course._core.inputs import Floats, as_integer, as_number, as_series
from course._core.rng import Draw
from course.processes._process import Process, block_sizes


@dataclass(frozen=True)
class ARMA(Process):
    """A stationary autoregressive moving-average process, ARMA(p, q).

    With x measured from its mean, each value is a weighted sum of the last p values, a new noise,
    and the last q noises::

        x[t] = phi_1 x[t-1] + ... + phi_p x[t-p] + e[t] + theta_1 e[t-1] + ... + theta_q e[t-q]

    The noises e are independent and normal, with mean 0. The MA terms have a plus sign, as in
    statsmodels and R. Box and Jenkins use a minus sign. A steady start is exact. In an "empty"
    start, all earlier values equal the mean. See chapters 09 and 12.

    Parameters
    ----------
    ar : sequence of float
        The autoregressive coefficients phi_1, ..., phi_p.
    ma : sequence of float
        The moving-average coefficients theta_1, ..., theta_q.
    mean : float
        The mean of the process.
    noise : float
        The standard deviation of each noise.

    Examples
    --------
    >>> from course import processes
    >>> process = processes.ARMA(ar=[0.5])
    >>> process.autocovariances(2).round(3).tolist()
    [1.333, 0.667, 0.333]
    >>> process.long_run_variance
    4.0
    """

    ar: Any = ()
    ma: Any = ()
    mean: float = 0.0
    noise: float = 1.0

    def __post_init__(self) -> None:
        # A frozen dataclass can set its own attributes only through object.__setattr__.
        object.__setattr__(self, "ar", _as_coefficients(self.ar, "ar"))
        object.__setattr__(self, "ma", _as_coefficients(self.ma, "ma"))
        object.__setattr__(self, "mean", as_number(self.mean, "mean"))
        object.__setattr__(self, "noise", as_number(self.noise, "noise", above=0))
        _require_stationary(self.ar)

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        """Yield the values in blocks. ``draw(n)`` gives n uniform numbers."""
        from scipy.special import ndtri as normal_quantile

        # The state is what earlier values and noises contribute to the values still to come.
        # In the steady state it is normal, with a known covariance matrix.
        covariance = self._state_covariance
        state = _square_root(covariance) @ normal_quantile(draw(len(covariance)))
        if not steady:
            state = np.zeros_like(state)
        for size in block_sizes():
            e = normal_quantile(draw(size))
            x, state = self._apply_recursion(e, state)
            yield self.mean + self.noise * x

    def _apply_recursion(self, e: Floats, state: Floats) -> tuple[Floats, Floats]:
        """Compute x[t] for each noise e[t], by the formula above. Return them and the new state."""
        from scipy.signal import lfilter

        phi, theta = self._padded_coefficients
        # lfilter runs the loop over t in compiled code. It wants all the x terms on the left.
        return lfilter([1, *theta], [1, *-phi], e, zi=state)

    @property
    def variance(self) -> float:
        """The variance of one value."""
        return float(self.autocovariances(0)[0])

    @property
    def long_run_variance(self) -> float:
        """The limit, as n grows, of n times the variance of the mean of n values."""
        return (self.noise * (1 + sum(self.ma)) / (1 - sum(self.ar))) ** 2

    def autocovariances(self, lags: int) -> Floats:
        """The exact autocovariances, which are the covariances of x[t] and x[t + lag].

        Parameters
        ----------
        lags : int
            The largest lag.

        Returns
        -------
        ndarray
            The autocovariances at the lags 0, 1, ..., ``lags``.
        """
        lags = as_integer(lags, "lags", low=0)
        step, shock = self._state_equation
        covariance = self._state_covariance

        # x[t] = state[0] + e[t], and its two terms are independent.
        at_lag_0 = covariance[0, 0] + 1
        # Later noises are independent of x[t]. So the covariances of x[t] with later values obey
        # the recursion with no noise, starting from the covariance of x[t] with the next state.
        with_next_state = step @ covariance[0] + shock
        at_later_lags, _ = self._apply_recursion(np.zeros(lags + 1), with_next_state)
        return self.noise**2 * np.append(at_lag_0, at_later_lags[:lags])

    def variance_of_mean(self, n: int) -> float:
        """The exact variance of the mean of n successive values.

        With the autocovariances gamma, it is::

            (gamma[0] + 2 * sum of (1 - k / n) gamma[k], for k = 1, ..., n - 1) / n

        Parameters
        ----------
        n : int
            The number of values.

        Returns
        -------
        float
        """
        n = as_integer(n, "n", low=1)
        gamma = self.autocovariances(n - 1)
        k = np.arange(1, n)
        return float(gamma[0] + 2 * (1 - k / n) @ gamma[1:]) / n

    @cached_property
    def _padded_coefficients(self) -> tuple[Floats, Floats]:
        """phi and theta, with zeros added to give both the same length."""
        phi, theta = np.zeros((2, max(len(self.ar), len(self.ma), 1)))
        phi[: len(self.ar)] = self.ar
        theta[: len(self.ma)] = self.ma
        return phi, theta

    @property
    def _state_equation(self) -> tuple[Floats, Floats]:
        """The matrix and the vector in ``next state = step @ state + shock * e[t]``."""
        phi, theta = self._padded_coefficients
        step = np.eye(len(phi), k=1)
        step[:, 0] = phi
        return step, phi + theta

    @cached_property
    def _state_covariance(self) -> Floats:
        """The covariance matrix that the state equation leaves unchanged, when the noise is 1."""
        from scipy.linalg import solve_discrete_lyapunov

        step, shock = self._state_equation
        return solve_discrete_lyapunov(step, np.outer(shock, shock))


def _as_coefficients(given: Any, name: str) -> tuple[float, ...]:
    """Return one coefficient, or a sequence of them, as a tuple."""
    terms = as_series([given] if np.isscalar(given) else given, name, at_least=0)
    return tuple(terms.tolist())


def _require_stationary(ar: tuple[float, ...]) -> None:
    """Refuse coefficients unless all roots of a^p - phi_1 a^(p-1) - ... are smaller than 1."""
    roots = np.roots([1, *np.negative(ar)])
    largest = abs(roots).max(initial=0)
    if largest > 1 - 1e-9:
        raise ValueError(
            f"ar={list(ar)} is not stationary. It has a root of size {largest:.4g}, and every root "
            "must be smaller than 1. Use smaller coefficients."
        )


def _square_root(covariance: Floats) -> Floats:
    """Return the symmetric square root. It is unique, so every machine gives the same values."""
    variances, axes = np.linalg.eigh(covariance)
    return axes * np.sqrt(variances.clip(min=0)) @ axes.T
