"""Lab 03: testing uniformity."""

from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise, Mistakes, Wrong
from course.checks._samples import require_probability
from course.randomness import kolmogorov_smirnov

_TEN = np.array([0.08, 0.91, 0.35, 0.22, 0.14, 0.63, 0.29, 0.47, 0.05, 0.38])
_LAST_CLASS = "The last class is 'top or more'. Its probability is 1 minus the sum of the others."


@Exercise("03.1", "chi_square_statistic(u, bins)")
def _pearson(attempt: Attempt) -> str:
    def right(u: Floats, bins: int, limits: Any = (0, 1), keep: Any = np.asarray) -> float:
        observed = keep(np.histogram(u, bins, limits)[0])
        expected = u.size / bins
        return np.sum((observed - expected) ** 2) / expected

    mistakes: Mistakes = {
        "Your bins run from the smallest value to the largest. They must cover [0, 1], so give "
        "np.histogram the argument range=(0, 1).": partial(right, limits=None),
        "Divide each squared difference by the expected count of a bin, which is len(u) / "
        "bins.": lambda u, bins: right(u, bins) * u.size / bins,
        "The empty bins at the end also add to the statistic. To keep them, use np.bincount with "
        "minlength=bins.": partial(right, keep=partial(np.trim_zeros, trim="b")),
        "The empty bins are left out, but they also add to the statistic. Count them, with an "
        "observed count of 0.": lambda u, bins: right(u, bins, keep=lambda c: c[c > 0]),
    }
    u = np.random.default_rng(1).random(200)
    cases = [(_TEN, 2), (u, 10), (u, 7), (u / 2, 8), (_TEN, 4)]
    attempt.compare(cases, right, mistakes, "Add up (observed - expected)**2 / expected.")
    return "Your statistic is right for several numbers of bins, even when some bins are empty."


@Exercise("03.2", "ks_statistic(u)")
def _largest_gap(attempt: Attempt) -> str:
    def gaps_to_tops(u: Floats) -> Floats:
        return np.arange(1, u.size + 1) / u.size - u

    mistakes = {
        "You look only at the top of each step. D- compares the i-th smallest value with the "
        "bottom of its step, (i - 1) / n.": lambda u: abs(gaps_to_tops(np.sort(u))).max(),
        "This is D+ alone. Take the larger of D+ and D-.": lambda u: kolmogorov_smirnov(u).d_plus,
        "The formula is for values in increasing order, so sort the values before you compare "
        "them.": lambda u: max(*gaps_to_tops(u), *(1 / u.size - gaps_to_tops(u))),
    }
    cases = [(_TEN,), (1 - _TEN,), (np.array([0.8]),), (np.random.default_rng(1).random(300),)]
    hint = "Count i from 1, and compare the i-th smallest value with both i / n and (i - 1) / n."
    attempt.compare(cases, lambda u: kolmogorov_smirnov(u).statistic, mistakes, hint)
    return "Your statistic is right, whether the largest gap is above or below the diagonal."


@Exercise("03.3", "simulated_pvalue(statistic, u, runs, rng)")
def _simulated_pvalue(attempt: Attempt) -> str:
    def largest(u: Floats) -> float:
        return float(np.max(u))

    def count_below_half(u: Floats) -> int:
        return int(np.sum(np.asarray(u) < 0.5))

    # After each pair of arguments come the exact p-value and the probability of a tie.
    cases = [((largest, _TEN), 1 - 0.91**10, 0.0), ((largest, _TEN[:3]), 1 - 0.91**3, 0.0)]
    for arguments, p, tie in *cases, ((count_below_half, _TEN[:4]), 5 / 16, 4 / 16):
        mistakes = {
            "A run whose statistic equals the observed statistic also counts, so use >=.": p - tie,
            "That is the other tail. Count the runs that are at least as large.": 1 - p + tie,
        }
        hint = "Each run needs a new sample of len(u) uniforms. Return a proportion, not a count."
        require_probability(attempt, arguments, p, mistakes, hint)
    return "Your estimates agree with the exact p-values, within their Monte Carlo error."


@Exercise("03.4", "poisson_pvalue(x, top)", if_error={"totals differ": _LAST_CLASS})
def _poisson(attempt: Attempt) -> str:
    def right(x: Any, top: int, fitted: int = 1, whole_tail: bool = True) -> float:
        poisson = stats.poisson(np.mean(x))
        last = poisson.sf(top - 1) if whole_tail else poisson.pmf(top)
        expected = x.size * np.append(poisson.pmf(range(top)), last)
        observed = np.bincount(np.minimum(x, top), minlength=top + 1)
        return stats.chi2.sf(np.sum((observed - expected) ** 2 / expected), top - fitted)

    mistakes: Mistakes = {
        "The mean was estimated from these same data, so the test has one degree of freedom "
        "fewer.": lambda x, top: right(x, top, fitted=0),
        _LAST_CLASS: lambda x, top: right(x, top, whole_tail=False),
        "Estimate the mean from the counts as they are given, before you merge the large counts "
        "into one class.": lambda x, top: right(np.minimum(x, top), top),
    }
    rng = np.random.default_rng(1)
    cases = [(np.repeat(range(6), [14, 25, 29, 17, 9, 6]), 4)]
    cases += [(rng.poisson(3, 400), 6), (rng.negative_binomial(9, 0.8, 300), 5)]
    hint = "There are top + 1 classes. The expected count of each is len(x) times its probability."
    attempt.compare(cases, right, mistakes, hint, tolerance=1e-6)
    return "Your classes, expected counts and degrees of freedom are right."


@Exercise("03.5", "suspicious(u)")
def _detector(attempt: Attempt) -> str:
    rng = np.random.default_rng(1)
    trials = 3000

    def count_rejected(edge: float) -> int:
        count = 0
        for _ in range(trials):
            got = attempt(rng.uniform(edge, 1 - edge, 2000))
            if got not in (True, False):
                raise attempt.wrong("The answer must be True or False.", "Return a comparison.")
            count += int(got)
        return count

    # The limits allow for chance: a test that only just meets its targets fails once in 10**5.
    good = count_rejected(edge=0)
    if good > stats.binom.isf(5e-6, trials, 0.05):
        hint = "How often does a good sample meet your rule? Should an 'or' in it be an 'and'?"
        if good > trials / 2:
            hint = "Are True and False swapped? True means that your test rejects the sample."
        raise Wrong(f"Your test rejects {good} of {trials} good samples. The limit is 5%.", hint)
    faulty = count_rejected(edge=0.001)
    if faulty < stats.binom.ppf(5e-6, trials, 0.9):
        hint = "A good sample has about four values that the fault forbids. Look near 0 and 1."
        raise Wrong(f"Your test finds {faulty} of {trials} faulty samples. It must find 90%.", hint)
    return (
        f"Your test rejected {faulty} of {trials} faulty samples, and {good} of {trials} good ones."
    )
