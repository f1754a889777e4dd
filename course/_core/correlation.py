"""The sample autocorrelations, for one series or for many series at once."""

import numpy as np

from course._core.inputs import Floats

_MOST_DIRECT_LAGS = 100  # With more lags than this, the fast Fourier transform is quicker.


def correlograms(x: Floats, lags: int) -> Floats:
    """Return the autocorrelations at lags 1 to ``lags``, of a series or of each row of a table.

    With the deviations ``d[t] = x[t] - mean(x)``, the autocorrelation at lag k is::

        r[k] = sum of d[t] d[t + k] / sum of d[t]^2

    A constant series has no autocorrelations, and gets zeros.
    """
    sums = sums_of_products(deviations_from_mean(x), lags)
    return sums[..., 1:] / np.maximum(sums[..., :1], np.finfo(float).tiny)


def deviations_from_mean(x: Floats) -> Floats:
    """Return the deviations of a series, or of each row, in a unit in which no square overflows."""
    exponent = np.frexp(abs(x).max(axis=-1, keepdims=True))[1]
    d = x * np.ldexp(1.0, -np.maximum(exponent, -1000))  # A power of two causes no rounding.
    d -= d[..., :1].copy()  # This keeps the digits of values that are close together.
    d -= d.mean(axis=-1, keepdims=True)
    return d


def sums_of_products(d: Floats, lags: int) -> Floats:
    """Return the sum of ``d[t] d[t + k]`` for k = 0 to ``lags``, for a series or for each row."""
    n = d.shape[-1]
    if lags <= _MOST_DIRECT_LAGS:
        return np.array([np.vecdot(d[..., : n - k], d[..., k:]) for k in range(lags + 1)]).T
    padded_length = 2 ** (n + lags).bit_length()
    return np.fft.irfft(abs(np.fft.rfft(d, padded_length)) ** 2)[..., : lags + 1]
