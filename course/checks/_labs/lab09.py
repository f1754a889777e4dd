"""Lab 09: bootstrapping dependent data."""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy import stats

from course import processes
from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise


def _variance(attempt: Attempt) -> str:
    def right(gamma: Floats, n: int, twice: float = 2, taper: float = 1) -> float:
        k = np.arange(1, min(n, gamma.size))
        return float(gamma[0] + twice * (1 - taper * k / n) @ gamma[k]) / n

    mistakes: dict[str, Any] = {
        "Each pair is counted twice, once each way round.": lambda g, n: right(g, n, twice=1),
        "Only n - k pairs are k apart, so keep the factor 1 - k / n.": (
            lambda g, n: right(g, n, taper=0)
        ),
        "That is n times the variance of the mean.": lambda g, n: n * right(g, n),
    }
    cases = [(np.array([2.0, 1]), 10), (0.5 ** np.arange(6), 6), ((-0.8) ** np.arange(9), 4)]
    attempt.compare(cases, right, mistakes, "Use the lags from 1 to n - 1, as far as gamma goes.")
    return "Right, whether gamma is shorter than the sample or longer."


def _basic(attempt: Attempt) -> str:
    def right(value: float, replicates: Floats, level: float) -> Floats:
        return 2 * value - np.quantile(replicates, [(1 + level) / 2, (1 - level) / 2])

    mistakes: dict[str, Any] = {
        "That is the percentile interval. Reflect it in the value.": (
            lambda v, r, level: (2 * v - right(v, r, level))[::-1]
        ),
        "Reflecting swaps the ends. Return the lower one first.": lambda *p: right(*p)[::-1],
        "Leave half of 1 - level in each tail.": lambda v, r, level: right(v, r, 2 * level - 1),
    }
    skewed = np.random.default_rng(1).permutation(5 + np.linspace(0, 2, 20_001) ** 2)
    cases = [(6.0, skewed, 0.9), (7.0, skewed, 0.6)]
    attempt.compare(cases, right, mistakes, "Each end is 2 * value, less a quantile.", 1e-3)
    return "Right at two levels."


def _blocks(attempt: Attempt) -> str:
    for n, size in (7, 3), (12, 4):
        x, starts = 10.0 * np.arange(n), list[list[int]]()
        for seed in range(300):
            got = attempt(x, size, np.random.default_rng(seed))
            if not (
                isinstance(got, list) and all(isinstance(v, int | float) and v in x for v in got)
            ):
                raise attempt.wrong(got, "but values of x are needed", "Return one flat resample.")
            if len(got) != n:
                hint = "Draw enough blocks to pass n, and then cut the last."
                raise attempt.wrong(got, f"which has {len(got)} values, not {n}", hint)
            at = np.array(got) // 10
            if (np.diff(at)[np.arange(1, n) % size > 0] % n != 1).any():
                hint = "A block is size neighbours, and wraps round the end: use % n."
                raise attempt.wrong(got, f"which is not made of blocks of {size}", hint)
            starts.append(at[::size].astype(int).tolist())
        counts = np.bincount(np.ravel(starts), minlength=n)
        if stats.chisquare(counts).pvalue < 1e-6:
            fault = (
                f"and over 300 calls, the blocks began at each place this often: {counts.tolist()}"
            )
            raise attempt.wrong(got, fault, "Every place from 0 to n - 1 must be equally likely.")
        if all(len(set(row)) == 1 for row in starts):
            raise attempt.wrong(got, "in which all blocks are the same", "Draw each start afresh.")
        if not any(len(set(row)) < len(row) for row in starts):
            raise attempt.wrong(got, "and no block is ever repeated", "Draw with replacement.")
    return "Right length, whole blocks, and every start equally likely."


def _chunks(attempt: Attempt) -> str:
    def cut(x: list[int], high: Any, step: int = 2, lone: bool = False) -> list[list[int]]:
        crossings = (np.flatnonzero(np.diff(high)) + 1)[step - 1 : None if lone else -1 : step]
        return [x[a:b] for a, b in pairwise([0, *crossings, len(x)])]

    mistakes: dict[str, Any] = {
        "Those are the runs. A chunk is two of them.": (
            lambda x, t: cut(x, np.greater(x, t), 1, lone=True)
        ),
        "A value equal to the threshold is low.": lambda x, t: cut(x, np.greater_equal(x, t)),
        "A single run at the end joins the last chunk.": (
            lambda x, t: cut(x, np.greater(x, t), lone=True)
        ),
    }
    cases = [
        ([1, 3, -2, 5, -1, -3], 0),
        ([-1, 2, 2, -4, 1], 0),
        ([2, 5, 3, 1, 4, 4, 0, 3, 6], 3),
        ([4, -1, 2, -2, -3, 5, 6], 0),
    ]
    hint = "Chunks begin on the side that the trace does, and every value is in one."
    attempt.compare(cases, lambda x, t: cut(x, np.greater(x, t)), mistakes, hint)
    return "Right, with ties and an unfinished end."


def _error(attempt: Attempt) -> str:
    for phi, statistic, factor in (0.8, np.mean, 1), (-0.8, np.mean, 1), (0.0, np.median, 1.2533):
        process = processes.ARMA([phi])
        due = factor * process.variance_of_mean(4000) ** 0.5
        got = attempt(process.simulate(4000, rng=9), statistic, np.random.default_rng(1))
        if not (isinstance(got, float) and 0.6 < got / due < 1.6):
            hint = "Use pieces long enough to hold the memory, but short enough to leave many."
            raise attempt.wrong(got, f"where the exact value is {due:.4f}", hint)
    x = processes.ARMA([0.5]).simulate(4000, rng=9)
    plain, doubled = (attempt(x, f, np.random.default_rng(2)) for f in (np.mean, _ten_means))
    if not (isinstance(doubled, float) and isinstance(plain, float) and doubled > 5 * plain):
        raise attempt.wrong(doubled, "as it does for the mean", "Use the statistic you are given.")
    return "Near the exact values, for positive, negative and no correlation."


def _ten_means(x: Floats) -> float:
    return 10 * float(np.mean(x))


EXERCISES = {
    "09.1": Exercise(_variance, "variance_of_mean(gamma, n)"),
    "09.2": Exercise(_basic, "basic_interval(value, replicates, level)"),
    "09.3": Exercise(_blocks, "circular_blocks(x, size, rng)"),
    "09.4": Exercise(_chunks, "chunks(x, threshold)"),
    "09.5": Exercise(_error, "standard_error(x, statistic, rng)", "500 resamples are plenty."),
}
