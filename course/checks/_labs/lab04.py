"""Lab 04: testing independence."""

from itertools import groupby
from typing import Any

import numpy as np

from course import randomness
from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise, Wrong
from course.checks._mystery import DIAGNOSES
from course.checks._samples import require_probability


@Exercise("04.1", "lengths_of_runs(symbols)")
def _lengths(attempt: Attempt) -> str:
    def right(symbols: Any) -> list[int]:
        return [len(list(run)) for _, run in groupby(symbols)]

    mistakes = {
        "The last run is missing. No change of symbol comes after it, so add its length after the "
        "loop.": lambda symbols: right(symbols)[:-1],
        "That is the number of runs. Return the list of their lengths.": lambda s: len(right(s)),
    }
    sequences = [1, 1, 0, 0, 0, 1, 1, 1, 0, 0], [0, 1, 0, 1], [1, 1, 1], [0], [0, 0, 1]
    hint = "A new run starts wherever a symbol differs from the symbol before it."
    attempt.compare([(np.array(symbols),) for symbols in sequences], right, mistakes, hint)
    return "Your lengths are right for five sequences, including one with a single symbol."


@Exercise("04.2", "autocorrelation(x, lag)")
def _correlation(attempt: Attempt) -> str:
    def right(x: Floats, lag: int) -> float:
        return randomness.correlogram(x, lag)[-1]

    mistakes = {
        "np.corrcoef gives each shifted copy its own mean and variance. Use the mean and variance "
        "of the whole of x.": lambda x, lag: np.corrcoef(x[:-lag], x[lag:])[0, 1],
        "Subtract the mean from every value first.": lambda x, lag: x[:-lag] @ x[lag:] / (x @ x),
        "Divide a sum by a sum, and not a mean by a mean. The two sums have different numbers of "
        "terms.": lambda x, lag: right(x, lag) * x.size / (x.size - lag),
    }
    u = np.random.default_rng(1).random(60)
    cases = [(np.array([1.0, 2, 3, 4]), 1), (u, 1), (u, 7), (100 + u.cumsum(), 3)]
    attempt.compare(cases, right, mistakes, "With d = x - mean, pair d[:-lag] with d[lag:].")
    return "Your autocorrelations agree with the library's at several lags."


@Exercise("04.3", "runs_z(x)")
def _runs_z(attempt: Attempt) -> str:
    def test(x: Floats, **options: Any) -> randomness.Runs:
        return randomness.runs_above_below(x, exact=True, **options)

    equal = "You count the values that equal the median as"
    drop = "These values must be dropped before you count anything."
    mistakes = {
        "You count the changes from one side of the median to the other. The number of runs is one "
        "more than that.": lambda x: test(x).statistic - test(x).variance ** -0.5,
        "You divide by the variance. Divide by its square root, which is the standard "
        "deviation.": lambda x: test(x).statistic / test(x).variance ** 0.5,
        "Split at the median, and not the mean.": lambda x: test(x, threshold="mean").statistic,
        f"{equal} above. {drop}": lambda x: test(x, ties="above").statistic,
        f"{equal} below. {drop}": lambda x: test(x, ties="below").statistic,
    }
    rng = np.random.default_rng(1)
    cases = [(np.array([8.0, 9, 2, 1, 3, 7, 10, 6, 4, 5]),), (rng.exponential(size=40),)]
    cases += [(rng.random(31),), (np.array([1.0, 2, 3, 3, 5, 1, 3, 4, 4, 2, 3, 5, 1, 1, 3]),)]
    hint = "Leave out values equal to the median, use n = n1 + n2, and make no correction."
    attempt.compare(cases, lambda x: test(x).statistic, mistakes, hint)
    return "Your z is right, with and without values that equal the median."


@Exercise("04.4", "chance_of_streak(n, k, runs, rng)")
def _streaks(attempt: Attempt) -> str:
    def right(n: int, k: int) -> float:
        ways = [1]  # ways[j] is the number of ways to cut j flips into runs shorter than k.
        for _ in range(n):
            ways.append(sum(ways[-(k - 1) :]))
        return 1 - ways[n] / 2 ** (n - 1)

    for n, k in (10, 3), (10, 4), (30, 6), (4, 4):
        mistakes = {
            "A run of exactly k flips also counts, so use >=.": right(n, k + 1),
            "Runs of tails count as well as runs of heads.": right(n + 1, k + 1),
        }
        hint = "Return the proportion of the sequences whose longest run has k or more flips."
        require_probability(attempt, (n, k), right(n, k), mistakes, hint)
    return "Your estimates agree with the exact probabilities, within their Monte Carlo error."


@Exercise("04.5", "diagnosis()")
def _diagnosis(attempt: Attempt) -> str:
    hints = {
        "A": "A generator can pass tests on single values and pairs. Which test does it fail?",
        "B": "The battery tests only the lags up to 10. Draw a longer correlogram.",
        "C": "One small p-value can happen by chance. Is it small again with another seed?",
        "D": "Many tests reject it, so look for one cause. How many different values are there?",
        "E": "A wrong distribution can fail tests of independence too. Try a histogram of 50 bins.",
    }
    got = attempt()
    if not isinstance(got, dict) or set(got) != set(hints):
        fault = "The answer must be a dictionary with the keys A, B, C, D and E."
        raise attempt.wrong(fault, 'Its form is {"A": "sound", "B": "sound", ...}.')
    known = sorted(DIAGNOSES)
    for (name, hint), diagnosis in zip(hints.items(), DIAGNOSES, strict=True):
        said = str(got[name]).strip().lower()
        if said not in known:
            raise Wrong(f"{said!r} is not a diagnosis.", f"Choose from: {', '.join(known)}.")
        if said != diagnosis:
            raise Wrong(f"The diagnosis of {name} is not {said!r}.", hint)
    return "All five diagnoses are right."
