"""The batch means of an ARMA process are themselves an ARMA process, which can be found exactly."""

import math

import numpy as np

from course._core.inputs import Floats
from course.output._bss import BSS, as_batch_size
from course.output._fit import Fit
from course.processes import ARMA


def batched_arma(process: ARMA | Fit, size: int | BSS) -> ARMA:
    """The exact ARMA process that the batch means of an ARMA process follow.

    The autocovariances of an ARMA(p, q) process decay at p rates, which are the roots a of::

        a^p - phi_1 a^(p-1) - ... - phi_p = 0

    One step between batches of size m is m steps of the process, so batching raises each root to
    the power m. That gives the new AR coefficients. What they leave unexplained is a moving
    average, and its coefficients are found by matching its autocovariances. See chapter 12.

    Parameters
    ----------
    process : processes.ARMA or Fit
        The process of the single observations, or the result of ``fit_arma``.
    size : int or BSS
        The batch size m, or the result of ``bss``.

    Returns
    -------
    processes.ARMA
        The process of the batch means.

    Examples
    --------
    >>> from course import output, processes
    >>> pairs = output.batched_arma(processes.ARMA(ar=[0.5]), size=2)
    >>> round(pairs.ar[0], 3), round(pairs.ma[0], 3)
    (0.25, 0.146)
    """
    if isinstance(process, Fit):
        process = process.as_process()
    if not isinstance(process, ARMA):
        raise ValueError(
            "process must be a processes.ARMA or the result of fit_arma, but it is a "
            f"{type(process).__name__}."
        )
    m = as_batch_size(size, largest=10**6)
    if m == 1:
        return process

    # The AR part: raise each root to the power m. The polynomial is (1, -phi_1, ..., -phi_p).
    roots = np.roots([1, *np.negative(process.ar)])
    polynomial = np.atleast_1d(np.poly(roots**m)).real
    p = len(process.ar)
    q = p - (p - len(process.ma)) // m  # the number of MA terms that the batch means have

    # The autocovariances of the batch means. Between two batches that are `lag` apart, there are
    # m - |j| pairs of observations at the distance lag * m + j.
    gamma = process.autocovariances(m * (p + q + 1))
    j = np.arange(1 - m, m)
    pairs = m - abs(j)
    gamma_of_means = np.array([gamma[abs(lag * m + j)] @ pairs / m**2 for lag in range(p + q + 1)])

    # The autocovariances of y[t] - phi_1 y[t-1] - ... - phi_p y[t-p], where y is a batch mean.
    weights = np.correlate(polynomial, polynomial, "full")
    shifts = np.arange(-p, p + 1)
    gamma_of_rest = np.array([weights @ gamma_of_means[abs(lag + shifts)] for lag in range(q + 1)])

    # The MA part: find the moving average that has those autocovariances.
    variance = gamma_of_rest[0]
    terms = math.sqrt(variance) * _moving_average_with(gamma_of_rest / variance)
    noise = float(terms[0])
    return ARMA(-polynomial[1:], terms[1:] / noise, process.mean, noise)


def _moving_average_with(autocovariances: Floats) -> Floats:
    """Return the terms c of the invertible moving average that has these autocovariances.

    They solve ``sum of c[i] c[i + lag] = autocovariances[lag]`` for every lag. Wilson showed that
    Newton's method finds them when it starts from (1, 0, ..., 0).
    """
    size = len(autocovariances)
    lag, i = np.indices((size, size))
    terms = np.eye(size)[0]
    for _ in range(100):
        padded = np.append(terms, np.zeros(size))  # An index beyond either end then gives 0.
        later = padded[i + lag]
        earlier = padded[i - lag]
        step = np.linalg.lstsq(later + earlier, autocovariances - later @ terms, rcond=None)[0]
        terms = terms + step
        if abs(step).max() < 1e-14:
            break
    return terms
