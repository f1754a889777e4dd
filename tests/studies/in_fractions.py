"""Least squares and its covariances from their definitions, row by row, with no rounding."""

from decimal import Decimal
from fractions import Fraction

import numpy as np


def inverse(matrix):
    size = len(matrix)
    both = np.hstack([matrix, np.eye(size, dtype=int)]).astype(object) * Fraction(1)
    for i in range(size):
        both[i] /= both[i, i]
        for j in range(size):
            if j != i and both[j, i]:
                both[j] -= both[j, i] * both[i]
    return both[:, size:]


def root(value):
    return float((Decimal(value.numerator) / value.denominator).sqrt())


def estimates_and_covariance(x, y, contrasts, kind, clusters=None):
    """``x`` and ``contrasts`` hold whole numbers. HC2 needs clusters that are all alike."""
    x, y = x.astype(object), np.array([Fraction(value) for value in y])
    n, p = x.shape
    bread = inverse(x.T @ x)
    beta = bread @ (x.T @ y)
    e, weights = y - x @ beta, contrasts @ bread @ x.T
    if kind == "classical":
        return contrasts @ beta, weights @ weights.T * (e @ e) / (n - p)

    if clusters is None:
        h = np.sum(x @ bread * x, axis=1)
        if kind == "HC2":
            return contrasts @ beta, weights * (e**2 / (1 - h)) @ weights.T
        shifts = (weights * (e if kind in ("HC0", "HC1") else e / (1 - h))).T
    else:
        members = [clusters == g for g in np.unique(clusters)]
        if kind in ("HC3", "jackknife"):
            refits = [inverse(x[~g].T @ x[~g]) @ (x[~g].T @ y[~g]) for g in members]
            shifts = np.array([contrasts @ (beta - refit) for refit in refits])
        else:
            shifts = np.array([weights[:, g] @ e[g] for g in members])
    units = len(shifts)
    if kind == "jackknife":
        shifts = shifts - shifts.sum(axis=0) / units
    factor = {
        "HC1": Fraction(units * (n - 1), (units - 1) * (n - p)),
        "HC2": Fraction(units, units - 1),
        "jackknife": Fraction(units - 1, units),
    }
    return contrasts @ beta, factor.get(kind, 1) * shifts.T @ shifts
