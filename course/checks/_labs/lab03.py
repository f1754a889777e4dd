"""Lab 03: testing uniformity."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from course import randomness
from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise, Wrong
from course.checks._samples import require_share

_TEN = np.array([0.08, 0.91, 0.35, 0.22, 0.14, 0.63, 0.29, 0.47, 0.05, 0.38])


def _pearson(attempt: Attempt) -> str:
    def parts(u: Floats, bins: int, limits: Any = (0, 1)) -> Floats:
        return (np.histogram(u, bins, limits)[0] - u.size / bins) ** 2

    def right(u: Floats, bins: int) -> float:
        return parts(u, bins).sum() * bins / u.size

    def occupied(u: Floats, bins: int, trailing_only: bool) -> float:
        counts = np.bincount((u * bins).astype(int))
        counts = counts if trailing_only else counts[counts > 0]
        return np.sum((counts - u.size / bins) ** 2) * bins / u.size

    u = np.random.default_rng(1).random(200)
    empty = "An empty bin contributes too. With np.bincount, pass minlength=bins."
    mistakes = {
        "Your bins run from the least value to the largest. They must cover [0, 1]: pass range=.": (
            lambda u, bins: parts(u, bins, None).sum() * bins / u.size
        ),
        "Divide each square by the expected count, n / bins.": lambda u, bins: parts(u, bins).sum(),
        empty: lambda u, bins: occupied(u, bins, True),
        f"Some bins are left out. {empty}": lambda u, bins: occupied(u, bins, False),
    }
    cases = [(_TEN, 2), (u, 10), (u, 7), (u / 2, 8), (_TEN, 4)]
    attempt.compare(
        cases, right, mistakes, "Add (observed - expected)**2 / expected over the bins."
    )
    return "Right for several numbers of bins, empty ones included."


def _largest_gap(attempt: Attempt) -> str:
    def one_side(u: Floats) -> float:
        return np.max(abs(np.arange(1, u.size + 1) / u.size - np.sort(u)))

    def unsorted(u: Floats) -> float:
        i = np.arange(1, u.size + 1)
        return max(np.max(i / u.size - u), np.max(u - (i - 1) / u.size))

    mistakes = {
        "You look only at the top of each step. D- compares x(i) with (i - 1) / n.": one_side,
        "This is D+ alone. Take the larger of D+ and D-.": (
            lambda u: randomness.kolmogorov_smirnov(u).d_plus
        ),
        "Sort the values first.": unsorted,
    }
    cases = [(_TEN,), (1 - _TEN,), (np.array([0.8]),), (np.random.default_rng(1).random(300),)]
    hint = "Count i from 1, and compare the i-th smallest value with both i / n and (i - 1) / n."
    attempt.compare(cases, lambda u: randomness.kolmogorov_smirnov(u).statistic, mistakes, hint)
    return "Right whether the gap is above or below."


def _simulated_pvalue(attempt: Attempt) -> str:
    def largest(u: Floats) -> float:
        return float(np.max(u))

    def count_below_half(u: Floats) -> int:
        return int(np.sum(np.asarray(u) < 0.5))

    cases: list[tuple[Callable[[Floats], float], Floats, float, float]] = [
        (largest, _TEN, 1 - 0.91**10, 0),
        (largest, _TEN[:3], 1 - 0.91**3, 0),
        (count_below_half, _TEN[:4], 5 / 16, 4 / 16),
    ]
    for statistic, u, p, tie in cases:
        mistakes = {
            "Runs that equal the observed statistic count too: use >=.": p - tie,
            "That is the other tail. Count the runs that are at least as large.": 1 - p + tie,
        }
        hint = "Each run needs a fresh sample of len(u) uniforms. Return a share, not a count."
        require_share(attempt, (statistic, u), p, mistakes, hint)
    return "Agrees with exact p-values, within its Monte Carlo error."


def _poisson(attempt: Attempt) -> str:
    def pvalue(
        x: Any, top: int, df_lost: int = 2, tail: bool = True, capped: bool = False
    ) -> float:
        law = stats.poisson(np.mean(np.minimum(x, top) if capped else x))
        shares = np.append(law.pmf(range(top)), law.sf(top - 1) if tail else law.pmf(top))
        observed = np.bincount(np.minimum(x, top), minlength=top + 1)
        statistic = np.sum((observed - x.size * shares) ** 2 / (x.size * shares))
        return float(stats.chi2.sf(statistic, top + 1 - df_lost))

    rng = np.random.default_rng(1)
    cases = [(np.repeat(range(6), [14, 25, 29, 17, 9, 6]), 4)]
    cases += [(rng.poisson(3, 400), 6), (rng.negative_binomial(9, 0.8, 300), 5)]
    mistakes: dict[str, Callable[..., float]] = {
        "The mean was fitted to these data, which costs a degree of freedom.": (
            lambda x, top: pvalue(x, top, df_lost=1)
        ),
        "The last class is top or more. Its probability is whatever the others leave.": (
            lambda x, top: pvalue(x, top, tail=False)
        ),
        "Take the mean of the counts as given, before you merge the large ones.": (
            lambda x, top: pvalue(x, top, capped=True)
        ),
    }
    hint = "There are top + 1 classes. Expected counts are len(x) times their probabilities."
    attempt.compare(cases, pvalue, mistakes, hint, tolerance=1e-6)
    return "Right classes, right tail and right degrees of freedom."


def _detector(attempt: Attempt) -> str:
    rng, trials = np.random.default_rng(1), 3000

    def alarms(edge: float) -> int:
        count = 0
        for _ in range(trials):
            got = attempt(rng.uniform(edge, 1 - edge, 2000))
            if got not in (True, False):
                raise attempt.wrong(got, "but True or False is needed", "Compare it with a limit.")
            count += got
        return int(count)

    # The limits leave room for chance: a detector that just meets the brief fails once in 10**5.
    if (false := alarms(0)) > stats.binom.isf(5e-6, trials, 0.05):
        hint = "Work out how often a sound generator meets your rule. Do you need 'and' for 'or'?"
        if false > trials / 2:
            hint = "Is it the wrong way round? True means that you suspect the fault."
        raise Wrong(f"It suspects {false} of {trials} sound samples, where 5% are allowed.", hint)
    if (caught := alarms(0.001)) < stats.binom.ppf(5e-6, trials, 0.9):
        hint = "Only about four values of the 2,000 are affected. Look where the fault is."
        raise Wrong(f"It suspects {caught} of {trials} faulty samples, where 90% are needed.", hint)
    return f"It caught {caught} of {trials} faulty samples, and suspected {false} sound ones."


EXERCISES = {
    "03.1": Exercise(_pearson, "chi_square_statistic(u, bins)"),
    "03.2": Exercise(_largest_gap, "ks_statistic(u)"),
    "03.3": Exercise(_simulated_pvalue, "simulated_pvalue(statistic, u, runs, rng)"),
    "03.4": Exercise(
        _poisson,
        "poisson_pvalue(x, top)",
        if_error={
            "totals differ": "The last class must take all the probability from top upwards."
        },
    ),
    "03.5": Exercise(_detector, "suspicious(u)"),
}
