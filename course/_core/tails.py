"""Tail probabilities and quantiles. They avoid ``scipy.stats``, which is slow to import."""

import math


def chi_square_tail(statistic: float, df: int) -> float:
    """Return P(X > statistic), where X is chi-square with ``df`` degrees of freedom."""
    from scipy.special import chdtrc

    return float(chdtrc(df, max(statistic, 0)))


def normal_tails(z: float) -> float:
    """Return the two-sided p-value P(|Z| > |z|), where Z is standard normal."""
    return math.erfc(abs(z) / math.sqrt(2))


def t_multiple(df: float, level: float) -> float:
    """Return Student's (1 + level) / 2 quantile, with ``df`` degrees of freedom.

    The half-width of a t interval is this many standard errors.
    """
    from scipy.special import stdtrit

    return float(stdtrit(df, (1 + level) / 2))
