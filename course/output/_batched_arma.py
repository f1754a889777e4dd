"""The batch means of an ARMA process are an ARMA process. Find it exactly."""

import numpy as np

from course._core.inputs import Floats, as_integer
from course.processes import ARMA


def batched_arma(process: ARMA, size: int) -> ARMA:
    """The process of the means of batches of ``size``.

    Each root of the AR polynomial is raised to the power ``size``. What is left when that
    polynomial is applied is a moving average, whose terms follow from its covariances.

    Examples
    --------
    >>> means = batched_arma(ARMA([0.5]), 2)
    >>> means.ar, round(means.ma[0], 4)
    ((0.25,), 0.1459)
    """
    if not isinstance(process, ARMA):
        raise ValueError(f"process must be a processes.ARMA, and not {type(process).__name__}.")
    m, p = as_integer(size, "size", 1, 10**6), len(process.ar)
    if m == 1:
        return process
    q = p - (p - len(process.ma)) // m
    polynomial = np.atleast_1d(np.poly(process._roots**m)).real
    gamma = process.autocovariances(m * (p + q + 1))
    offsets = np.arange(1 - m, m)
    of_means = [
        gamma[abs(lag * m + offsets)] @ (m - abs(offsets)) / m**2 for lag in range(p + q + 1)
    ]
    weights = np.correlate(polynomial, polynomial, "full")
    left = np.array(
        [weights @ np.take(of_means, abs(lag + np.arange(-p, p + 1))) for lag in range(q + 1)]
    )
    ma = _factor(left / left[0]) * left[0] ** 0.5
    return ARMA(-polynomial[1:], ma[1:] / ma[0], process.mean, float(ma[0]))


def _factor(covariances: Floats) -> Floats:
    """The invertible moving average with these covariances, by Wilson's Newton iteration."""
    size = covariances.size
    lag, place = np.indices((size, size))
    ma = np.eye(size)[0]
    for _ in range(100):
        padded = np.append(ma, np.zeros(size))
        ahead, behind = padded[place + lag], padded[place - lag]
        step = np.linalg.lstsq(ahead + behind, covariances - ahead @ ma, rcond=None)[0]
        ma = ma + step
        if abs(step).max() < 1e-14:
            break
    return ma
