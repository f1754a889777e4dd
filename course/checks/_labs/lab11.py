"""Lab 11: output analysis."""

from typing import Any

import numpy as np
from scipy import stats

from course import processes
from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise


def _coverage(attempt: Attempt) -> str:
    def right(tau: float, level: float) -> float:
        return 2 * stats.norm.cdf(stats.norm.ppf((1 + level) / 2) / tau**0.5) - 1

    mistakes: dict[str, Any] = {
        "tau scales the variance, so the width is off by its square root.": (
            lambda tau, level: right(tau**2, level)
        ),
        "Count both tails.": lambda *p: (1 + right(*p)) / 2,
        "The quantile depends on the level. It is 1.96 only at 0.95.": lambda t, _: right(t, 0.95),
    }
    cases = [(4.0, 0.95), (80.0, 0.95), (0.8, 0.8)]
    attempt.compare(cases, right, mistakes, "Find P(|Z| < z / sqrt(tau)).", 1e-4)
    return "Right, for negative correlation too."


def _batches(attempt: Attempt) -> str:
    def right(x: Floats, k: int, level: float, ddof: int = 1, df: float = 0) -> tuple[float, float]:
        means = x[x.size % k :].reshape(k, -1).mean(axis=1)
        quantile = stats.t.ppf((1 + level) / 2, df or k - 1)
        return means.mean(), quantile * means.std(ddof=ddof) / k**0.5

    mistakes: dict[str, Any] = {
        "Divide by k - 1: np.std needs ddof=1.": lambda x, k, c: right(x, k, c, 0),
        "With few batches, use Student's t, not the normal.": lambda x, k, c: right(
            x, k, c, 1, 1e12
        ),
        "There are k - 1 degrees of freedom.": lambda x, k, c: right(x, k, c, 1, k),
        "Leave half of 1 - level in each tail.": lambda x, k, c: right(x, k, 2 * c - 1),
        "Leave the leftovers out of the mean too.": lambda x, k, c: (x.mean(), right(x, k, c)[1]),
        "Drop the leftovers from the start.": lambda x, k, c: right(x[: x.size // k * k], k, c),
        "A batch is successive values: reshape to (k, m), and average each row.": (
            lambda x, k, c: right(x.reshape(-1, k).T.ravel(), k, c)
        ),
    }
    x = processes.get(3).simulate(103, rng=1)
    cases = [(np.array([1.0, 3, 2, 2, 6, 4, 3, 3]), 4, 0.95), (x[:100], 5, 0.9), (x, 10, 0.99)]
    attempt.compare(cases, right, mistakes, "Return the mean, and then the half-width.", 1e-6)
    return "Right, with leftovers too."


def _mser(attempt: Attempt) -> str:
    def right(x: Floats, power: int = 1, share: float = 0.5) -> int:
        cuts = range(min(int(x.size * share) + 1, x.size - 1))
        return min(cuts, key=lambda d: x[d:].var() / (x.size - d) ** power)

    mistakes: dict[str, Any] = {
        "That is the least variance. Divide once more by the number left.": lambda x: right(x, 0),
        "Look only at cuts up to half of the run.": lambda x: right(x, share=1),
        "Return how many values to drop, which may be 0.": lambda x: right(x) + 1,
    }
    noise = np.random.default_rng(11).normal(size=(3, 60))
    slow = noise[1] + 6 * np.exp(-np.arange(60) / 8)
    cases = [np.array([9.0, 5, 1, 2, 1, 2]), slow, noise[0], np.append(noise[2], [0.1, 0.1, 0.1])]
    cases.append(np.array([9.0, 8, 7, 1, 2, 1]))
    hint = "Use the mean of what is left, and include the cut len(x) // 2."
    attempt.compare([(x,) for x in cases], right, mistakes, hint)
    return "Right for five runs."


def _overlapping(attempt: Attempt) -> str:
    def squares(x: Floats, m: int) -> Floats:
        return (np.convolve(x, np.ones(m) / m, "valid") - x.mean()) ** 2

    def right(x: Floats, m: int) -> float:
        return x.size * m * squares(x, m).mean() / (x.size - m)

    mistakes: dict[str, Any] = {
        "That is the variance of the mean. The long-run variance is n times as large.": (
            lambda x, m: right(x, m) / x.size
        ),
        "Keep the factor n / (n - m).": lambda x, m: m * squares(x, m).mean(),
        "The first stretch is missing. Put a 0 in front of the cumulative sums.": (
            lambda x, m: right(x, m) * squares(x, m)[1:].sum() / squares(x, m).sum()
        ),
        "There are n - m + 1 stretches. The last one is missing.": (
            lambda x, m: right(x, m) * squares(x, m)[:-1].sum() / squares(x, m).sum()
        ),
    }
    x = processes.get(3).simulate(1_000_000, rng=2)
    cases = [(np.array([1.0, 3, 2, 2, 6, 4, 3, 3]), 2), (x[:200], 30)]
    hint = "Measure each stretch's mean from the mean of the whole run."
    attempt.compare(cases, right, mistakes, hint)

    def quickly(x: Floats, m: int) -> float:
        totals = np.append(0, np.cumsum(x - x.mean()))
        return x.size * np.mean((totals[m:] - totals[:-m]) ** 2) / m / (x.size - m)

    attempt.compare([(x, 200_000)], quickly, {}, hint, 1e-6)
    return "Right, and quick on a million values."


def _length(attempt: Attempt) -> str:
    for phi, width in (0.9, 0.05), (0.0, 0.05), (0.7, 0.002):
        process = processes.ARMA([phi], mean=10)
        due = 1.96**2 * process.long_run_variance / width**2
        got = attempt(process.simulate(100_000, rng=11), width)
        if not (isinstance(got, int | float) and due / 2.5 < got < 3 * due):
            hint = "Estimate the long-run variance from long batches, and solve for n, with 1.96²."
            if isinstance(got, int | float) and due / 25 < got < due / 14 and phi == 0.9:
                hint = "That looks like the naive variance. Allow for the correlation."
            raise attempt.wrong(got, f"where about {due:,.0f} are needed", hint)
    return "Near the exact lengths, for three processes."


EXERCISES = {
    "11.1": Exercise(_coverage, "naive_coverage(tau, level)"),
    "11.2": Exercise(_batches, "batch_means(x, k, level)"),
    "11.3": Exercise(_mser, "mser(x)"),
    "11.4": Exercise(
        _overlapping,
        "overlapping_variance(x, m)",
        "Do not add up each stretch afresh. Each is a difference of two values of np.cumsum.",
    ),
    "11.5": Exercise(_length, "run_length(pilot, half_width)"),
}
