"""The critical value c in the interval "difference ± c * standard error"."""

import numpy as np

from course._core.inputs import Floats
from course._core.warnings import warn
from course.studies._estimates import Estimates
from course.studies._frames import StudyWarning
from course.studies._max_t import max_t

ADJUSTMENTS = "none", "bonferroni", "max-t"
QUANTILES = "normal", "t"
# A warning is due when intervals miss this many times too often. At 95%, they then cover 92.75%.
_TOO_MANY_MISSES = 1.45


def normal_critical_value(pairs: Estimates, adjust: str, level: float) -> float:
    """Return the critical value that treats the standard errors as known."""
    from scipy.special import ndtri

    if adjust == "max-t" and pairs.se.any():
        return max_t(pairs.correlation(), level)
    alpha = 1 - level
    if adjust == "bonferroni":
        alpha /= pairs.se.size
    return float(-ndtri(alpha / 2))


def t_critical_values(pairs: Estimates, adjust: str, level: float, df: Floats) -> Floats:
    """Return a critical value for each pair, which allows for the error in its standard error."""
    from scipy.special import ndtr, stdtrit

    if adjust != "max-t" or not pairs.se.any():
        c = normal_critical_value(pairs, adjust, level)
    elif pairs.sandwich.kind == "classical":
        # All the pairs share one estimated variance, so they are exactly multivariate t.
        return np.full(df.size, max_t(pairs.correlation(), level, df=df[0]))
    else:
        # Max-t gains on Bonferroni by using the correlations between the pairs. With few degrees
        # of freedom, the estimated correlations are too extreme. So move towards Bonferroni's
        # value, which holds whatever the correlations are. The weight is a rule of our own, whose
        # coverage was measured by simulation.
        n_methods = pairs.sandwich.fit.cells.shape[0]
        weight = min(1.0, (n_methods - 1) / df[pairs.se > 0].min())
        c = normal_critical_value(pairs, "bonferroni", level)
        if weight < 1:
            c = weight * c + (1 - weight) * normal_critical_value(pairs, "max-t", level)
    # Student's quantile leaves the same probability in the tail as the normal quantile c does.
    return -stdtrit(df, ndtr(-c))


def warn_of_low_coverage(
    pairs: Estimates, critical: Floats, df: Floats, adjust: str, level: float, quantiles: str
) -> None:
    """Warn if the intervals are likely to cover clearly less often than the level says."""
    from scipy.special import ndtr, stdtr

    varies = pairs.se > 0
    if not varies.any():
        return
    # The probability that an interval misses on one side: as it is meant to be, and as it is.
    intended = ndtr(-critical) if quantiles == "normal" else stdtr(df, -critical)
    actual = stdtr(df, -critical * np.sqrt(pairs.variance_ratio()))
    ratios = (actual / intended)[varies]
    # Unadjusted intervals must each hold alone, but the misses of simultaneous ones add up.
    ratio = ratios.max() if adjust == "none" else ratios.mean()
    if ratio <= _TOO_MANY_MISSES:
        return

    kind = pairs.sandwich.kind
    remedy = "Pass quantiles='t' to use Student's t distribution, or run more replications."
    if quantiles == "t":
        cause = f"{kind} underestimates the standard errors when there are so few replications"
        remedy = "Use covariance='HC3', or run more replications."
    else:
        cause = (
            "normal quantiles treat the standard errors as known, but they are estimated from few "
            f"replications (the degrees of freedom are as low as {df[varies].min():.3g})"
        )
    warn(
        f"These intervals are too short for a confidence level of {100 * level:g}%, so methods "
        f"may seem to differ when they do not. The reason is that {cause}. {remedy}",
        StudyWarning,
    )
