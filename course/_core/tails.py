"""Tail probabilities and quantiles, without the slow import of scipy.stats."""

import math


def chi_square_tail(statistic: float, df: int) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(df, max(statistic, 0)))


def normal_tails(z: float) -> float:
    return math.erfc(abs(z) / math.sqrt(2))


def t_multiple(df: float, level: float) -> float:
    """How many standard errors make the half-width of a t interval."""
    from scipy.special import stdtrit

    return float(stdtrit(df, (1 + level) / 2))
