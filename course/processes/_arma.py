"""Autoregressive moving-average processes, and their exact moments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from course._core.inputs import Floats, as_integer, as_number, as_series
from course._core.rng import Draw
from course.processes._process import Process, block_sizes


@dataclass(frozen=True)
class ARMA(Process):
    """The stationary process ``x[t] = ar[0] x[t-1] + ... + e[t] + ma[0] e[t-1] + ...``.

    The MA terms have a plus sign, as in statsmodels and R. Box and Jenkins use a minus.

    Parameters
    ----------
    ar, ma : sequence of float
    mean : float
        Added to every value. An "empty" start has all earlier values equal to it.
    noise : float
        The standard deviation of the normal innovations e.

    Examples
    --------
    >>> ARMA(ar=[0.5]).autocovariances(2).round(3).tolist()
    [1.333, 0.667, 0.333]
    """

    ar: Any = ()
    ma: Any = ()
    mean: float = 0.0
    noise: float = 1.0

    def __post_init__(self) -> None:
        for name in "ar", "ma":
            given = getattr(self, name)
            terms = as_series([given] if np.isscalar(given) else given, name, at_least=0)
            object.__setattr__(self, name, tuple(terms.tolist()))
        object.__setattr__(self, "mean", as_number(self.mean, "mean"))
        object.__setattr__(self, "noise", as_number(self.noise, "noise", above=0))
        if (largest := abs(self._roots).max(initial=0)) > 1 - 1e-9:
            raise ValueError(
                f"ar={list(self.ar)} is not stationary: it has a root of size {largest:.4g}, and "
                "all must be under 1. Use smaller coefficients."
            )

    @property
    def variance(self) -> float:
        """The variance of one value."""
        return float(self.autocovariances(0)[0])

    @property
    def long_run_variance(self) -> float:
        """The limit of n times the variance of the mean of n values."""
        return long_run_variance(self.ar, self.ma, self.noise)

    def autocovariances(self, lags: int) -> Floats:
        """The exact covariances at lags 0 to ``lags``."""
        step, shock, covariance = self._state
        later = self._filter(
            np.zeros(as_integer(lags, "lags", low=0) + 1), step @ covariance[0] + shock
        )
        return self.noise**2 * np.append(covariance[0, 0] + 1, later[0][:-1])

    def variance_of_mean(self, n: int) -> float:
        """The exact variance of the mean of n successive values."""
        gamma = self.autocovariances(as_integer(n, "n", low=1) - 1)
        return float(2 * gamma @ (1 - np.arange(n) / n) - gamma[0]) / n

    @property
    def _roots(self) -> Any:
        return np.roots([1, *np.negative(self.ar)])

    @cached_property
    def _polynomials(self) -> Floats:
        both = np.zeros((2, max(len(self.ar), len(self.ma), 1) + 1))
        both[0, : len(self.ma) + 1] = 1, *self.ma
        both[1, : len(self.ar) + 1] = 1, *np.negative(self.ar)
        return both

    @cached_property
    def _state(self) -> tuple[Floats, Floats, Floats]:
        """The filter's memory z obeys z' = step @ z + shock * e. Find its stationary covariance."""
        from scipy.linalg import solve_discrete_lyapunov

        ma, ar = self._polynomials[:, 1:]
        step = np.eye(ar.size, k=1)
        step[:, 0] = -ar
        return step, ma - ar, solve_discrete_lyapunov(step, np.outer(ma - ar, ma - ar))

    def _filter(self, e: Floats, memory: Floats) -> tuple[Floats, Floats]:
        from scipy.signal import lfilter

        return lfilter(*self._polynomials, e, zi=memory)

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        from scipy.special import ndtri

        variances, axes = np.linalg.eigh(self._state[2])
        # This square root is the only symmetric one, so every machine gives the same values.
        root = axes * np.sqrt(variances.clip(0)) @ axes.T
        memory = root @ ndtri(draw(variances.size)) * steady
        for size in block_sizes():
            x, memory = self._filter(ndtri(draw(size)), memory)
            yield self.mean + self.noise * x


def long_run_variance(ar: Sequence[float], ma: Sequence[float], noise: float) -> float:
    return (noise * (1 + sum(ma)) / (1 - sum(ar))) ** 2
