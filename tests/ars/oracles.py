"""Tests of a sample against its distribution, and of an envelope against its density."""

import numpy as np
from scipy import stats


def require_distribution(x, distribution):
    """Each of the five tests has a significance level of 1e-6."""
    u = distribution.cdf(x)
    assert stats.kstest(u, "uniform", method="asymp").pvalue > 1e-6
    for proportion in 0.01, 0.0005:
        for count in np.sum(u < proportion), np.sum(u > 1 - proportion):
            assert stats.binomtest(count, x.size, proportion).pvalue > 1e-6


def require_cover_on(x, logpdf, sampler):
    """The envelope covers the density at every x where the density is a positive float.

    The domain may end early, but only where the density is under exp(-40) times its peak.
    """
    with np.errstate(all="ignore"):
        h = logpdf(x)
    inside = (sampler.envelope.edges[0] < x) & (x < sampler.envelope.edges[-1])
    positive = h > np.nanmax(h) - np.where(inside, 700, 40)
    x, h = x[positive], h[positive]
    slack = 1e-7 + 1e-6 * (h.max() - h)
    assert (sampler.envelope.upper(x) >= h - slack).all()
    assert (sampler.envelope.lower(x) <= h + slack).all()


def require_exact_on(x, logpdf, sampler, distribution):
    """The envelope covers the density at each stage, and the values have the distribution."""
    for n in 0, 2, 20:
        sampler.sample(n)
        require_cover_on(x, logpdf, sampler)
    require_distribution(sampler.sample(10_000), distribution)
    require_cover_on(x, logpdf, sampler)
