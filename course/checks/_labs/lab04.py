"""Lab 04: testing independence."""

from itertools import groupby
from typing import Any

import numpy as np

from course import randomness
from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise, Wrong
from course.checks._mystery import MYSTERIES
from course.checks._samples import require_share


def _lengths(attempt: Attempt) -> str:
    def right(symbols: Any) -> list[int]:
        return [len(list(run)) for _, run in groupby(symbols)]

    cases = [([1, 1, 0, 0, 0, 1, 1, 1, 0, 0],), ([0, 1, 0, 1],), ([1, 1, 1],), ([0],), ([0, 0, 1],)]
    mistakes = {
        "The last run is missing. No change of symbol ends it, so add it after the loop.": (
            lambda symbols: right(symbols)[:-1]
        ),
        "That is the number of runs. Return the list of their lengths.": lambda s: len(right(s)),
    }
    attempt.compare(
        [(np.array(symbols),) for (symbols,) in cases],
        right,
        mistakes,
        "A new run starts wherever a symbol differs from the last.",
    )
    return "Right, from a single symbol to strict alternation."


def _correlation(attempt: Attempt) -> str:
    def right(x: Floats, lag: int) -> float:
        return randomness.correlogram(x, lag)[-1]

    u = np.random.default_rng(1).random(60)
    mistakes = {
        "np.corrcoef gives each shifted copy its own mean and variance. Use those of all of x.": (
            lambda x, lag: np.corrcoef(x[:-lag], x[lag:])[0, 1]
        ),
        "Subtract the mean first.": lambda x, lag: x[:-lag] @ x[lag:] / (x @ x),
        "Divide a sum by a sum. Two means would divide by n - lag above and n below.": (
            lambda x, lag: right(x, lag) * x.size / (x.size - lag)
        ),
    }
    cases = [(np.array([1.0, 2, 3, 4]), 1), (u, 1), (u, 7), (100 + u.cumsum(), 3)]
    attempt.compare(cases, right, mistakes, "With d = x - mean, pair d[:-lag] with d[lag:].")
    return "Agrees with the library at several lags."


def _runs_z(attempt: Attempt) -> str:
    def test(x: Floats, *threshold: Any, **options: Any) -> randomness.Runs:
        return randomness.runs_above_below(x, *threshold, exact=True, **options)

    rng = np.random.default_rng(1)
    cases = [(np.array([8.0, 9, 2, 1, 3, 7, 10, 6, 4, 5]),), (rng.exponential(size=40),)]
    cases += [(rng.random(31),), (np.array([1.0, 2, 3, 3, 5, 1, 3, 4, 4, 2, 3, 5, 1, 1, 3]),)]
    drop = "Values equal to the median must be dropped before you count anything."
    mistakes = {
        "You count the changes of side. There is one more run than that.": (
            lambda x: test(x).statistic - test(x).variance ** -0.5
        ),
        "Divide by the standard deviation, not the variance.": (
            lambda x: test(x).statistic / test(x).variance ** 0.5
        ),
        "Split at the median, not the mean.": lambda x: test(x, "mean").statistic,
        drop: lambda x: test(x, ties="above").statistic,
        f"Mind the ties. {drop}": lambda x: test(x, ties="below").statistic,
    }
    hint = "Use n = n1 + n2, counted after dropping ties, and no continuity correction."
    attempt.compare(cases, lambda x: test(x).statistic, mistakes, hint)
    return "Right, with and without values on the median."


def _streaks(attempt: Attempt) -> str:
    def right(n: int, k: int) -> float:
        ways = [1]  # ways[j]: the ways to cut j flips into runs shorter than k
        for _ in range(n):
            ways.append(sum(ways[::-1][: k - 1]))
        return 1 - ways[n] / 2 ** (n - 1)

    for n, k in (10, 3), (10, 4), (30, 6), (4, 4):
        mistakes = {
            "A run of exactly k counts too: use >=.": right(n, k + 1),
            "Runs of tails count as well as runs of heads.": right(n + 1, k + 1),
        }
        hint = "Return the share of the sequences whose longest run is k or more."
        require_share(attempt, (n, k), right(n, k), mistakes, hint)
    return "Agrees with the exact chances, within its Monte Carlo error."


def _diagnosis(attempt: Attempt) -> str:
    got = attempt()
    if not isinstance(got, dict) or set(got) != set(MYSTERIES):
        fault = f"but a dictionary with the keys {', '.join(MYSTERIES)} is needed"
        raise attempt.wrong(got, fault, 'Its form is {"A": "sound", "B": "sound", ...}.')
    known = sorted(diagnosis for diagnosis, _, _ in MYSTERIES.values())
    said = {name: str(answer).strip().lower() for name, answer in got.items()}
    for name, (diagnosis, hint, _) in MYSTERIES.items():
        if said[name] not in known:
            raise Wrong(f"{said[name]!r} is not a diagnosis.", f"Choose from: {', '.join(known)}.")
        if said[name] != diagnosis:
            raise Wrong(f"The diagnosis of {name} is not {said[name]!r}.", hint)
    return "All five diagnoses are right."


EXERCISES = {
    "04.1": Exercise(_lengths, "lengths_of_runs(symbols)"),
    "04.2": Exercise(_correlation, "autocorrelation(x, lag)"),
    "04.3": Exercise(_runs_z, "runs_z(x)"),
    "04.4": Exercise(_streaks, "chance_of_streak(n, k, runs, rng)"),
    "04.5": Exercise(_diagnosis, "diagnosis()"),
}
