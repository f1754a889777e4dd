"""Lab 13: analysing a simulation study."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy import stats

from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise, Wrong
from course.checks._samples import require_near
from course.papers import simulation_results


def _coverage(attempt: Attempt) -> str:
    def answer(covers: Any, error: Callable[[float, int], float]) -> tuple[float, float]:
        return covers.mean(), error(covers.mean(), covers.size)

    def binomial(p: float, n: int) -> float:
        return (p * (1 - p) / n) ** 0.5

    def right(lower: Floats, upper: Floats, truth: float, error: Any = binomial) -> Any:
        return answer((lower <= truth) & (truth <= upper), error)

    x = np.random.default_rng(1).normal(size=200)
    cases = [(np.array([0.0, 1, 2, 3]), np.array([3.0, 4, 5, 6]), 2.5), (x - 1, x + 1, 0.3)]
    mistakes: dict[str, Callable[..., Any]] = {
        "An interval can miss on either side. Test both of its ends.": (
            lambda lower, upper, truth: answer(lower <= truth, binomial)
        ),
        "That is the spread of one run. The error of a share has n under the root.": (
            lambda lower, upper, truth: right(lower, upper, truth, lambda p, n: binomial(p, 1))
        ),
        "That is the variance. Take its square root.": (
            lambda lower, upper, truth: right(lower, upper, truth, lambda p, n: binomial(p, n) ** 2)
        ),
    }
    attempt.compare(cases, right, mistakes, "Return the pair p, sqrt(p * (1 - p) / n).")
    return "The share and its Monte Carlo error are right."


def _sandwich(attempt: Attempt) -> str:
    def errors(x: Floats, y: Floats, power: int | None = 2) -> Floats:
        pull = np.linalg.pinv(x)
        e, h = y - x @ pull @ y, np.diag(x @ pull)
        variances = e @ e / (len(y) - len(pull)) if power is None else e**2 / (1 - h) ** power
        return np.sqrt(np.sum(pull**2 * variances, axis=1))

    rng = np.random.default_rng(1)
    line = np.column_stack([np.ones(6), [1, 2, 3, 4, 5, 10]])
    cases = [
        (line, np.array([1.0, 3, 2, 5, 4, 12])),
        (rng.normal(size=(30, 4)), rng.normal(size=30)),
    ]
    mistakes: dict[str, Callable[..., Any]] = {
        "This is HC0. Divide each squared residual by (1 - h)**2.": lambda x, y: errors(x, y, 0),
        "This is HC2. HC3 divides by the square of 1 - h.": lambda x, y: errors(x, y, 1),
        "These are the classical errors, with one pooled variance.": lambda x, y: errors(
            x, y, None
        ),
        "These are variances. Take their square roots.": lambda x, y: errors(x, y) ** 2,
    }
    hint = "Return the square roots of the diagonal of bread @ meat @ bread."
    attempt.compare(cases, errors, mistakes, hint, tolerance=1e-7)
    return "HC3, for a line and for a general design."


def _critical(attempt: Attempt) -> str:
    def quantile(se: Floats, level: float, divide: bool = True, sides: bool = True) -> float:
        i, j = np.triu_indices(se.size, 1)
        means = se * np.random.default_rng(2).normal(size=(200_000, se.size))
        z = (means[:, i] - means[:, j]) / (np.hypot(se[i], se[j]) if divide else 1)
        return float(np.quantile((abs(z) if sides else z).max(axis=1), level))

    for se, level in product(
        [np.ones(6), np.array([1.0, 1, 1, 9]), np.array([2.0, 5])], [0.95, 0.8]
    ):
        got, right = attempt(se, level, np.random.default_rng(1)), quantile(se, level)
        # With the 100,000 draws that the lab asks for, 0.035 is over six Monte Carlo errors.
        if not (isinstance(got, float) and abs(got - right) < 0.035):
            mistakes = {
                "Use the level that you are given.": quantile(se, 0.95),
                "Absolute values cover both tails: take the quantile at level.": quantile(
                    se, (1 + level) / 2
                ),
                "Take absolute values before the maximum.": quantile(se, level, sides=False),
                "Divide each difference by its own standard error.": quantile(
                    se, level, divide=False
                ),
                "That is near Bonferroni's. Draw the means: pairs are correlated.": stats.norm.isf(
                    (1 - level) / (se.size * (se.size - 1))
                ),
            }
            hint = "Draw each mean with its own se, and then subtract, since pairs are correlated."
            require_near(attempt, got, right, 0.035, mistakes, hint)
    return "Agrees with max-t, for equal and unequal standard errors."


def _unbeaten(attempt: Attempt) -> str:
    def rows(keep: Any) -> list[int]:
        return np.flatnonzero(keep).tolist()

    def right(z: Floats, c: float) -> list[int]:
        return rows((z <= c).all(axis=1))

    printed = simulation_results.printed_z().to_numpy()
    means, se = np.array([0.3, 0, 1, 1.5]), np.array([0.1, 2, 0.1, 0.1])
    noisy_leader = (means[:, None] - means) / np.hypot(se[:, None], se)
    cases = [
        (printed, 2.935),
        (printed, 1.96),
        (printed, 9.0),
        (-printed, 2.935),
        (noisy_leader, 2.6),
    ]
    mistakes: dict[str, Callable[..., Any]] = {
        "Those are the worst. A large positive z[i, j] means that i loses to j.": (
            lambda z, c: right(-z, c)
        ),
        "A large negative z is a win, so do not take absolute values.": lambda z, c: right(
            abs(z), c
        ),
        "Look at every rival, not only at the one with the smallest mean.": (
            lambda z, c: rows(z[:, (z <= 0).all(axis=1).argmax()] <= c)
        ),
    }
    attempt.compare(
        cases,
        right,
        mistakes,
        "Return a flat list of the positions of the rows with no entry above c.",
    )
    return "Right for the paper's matrix, and when the leader is noisy."


def _samples(seed: int, noise: str, count: int) -> Floats:
    """Rows of 20 values, drawn in the way that most answers draw them."""
    rng = np.random.default_rng(seed)
    law: Any = partial(rng.uniform, -1, 1) if noise == "uniform" else getattr(rng, noise)
    return law(size=(count, 20))


def _centres(samples: Floats) -> Floats:
    """The mean, the median and the midrange of each row, as three rows."""
    midranges = (samples.min(axis=1) + samples.max(axis=1)) / 2
    return np.array([samples.mean(axis=1), np.median(samples, axis=1), midranges])


def _require_exact_if_known(theirs: Floats, noise: str) -> None:
    """Where the means show which samples were drawn, hold the other two estimates to them.

    This catches slips that barely move a distribution, such as one middle value for a median.
    """
    right = np.array([abs(_centres(_samples(seed, noise, 1)))[:, 0] for seed in range(len(theirs))])
    agrees = np.isclose(theirs, right, rtol=0, atol=1e-6)
    if not agrees[:, 0].all():
        return
    hints = {
        1: ("median", "The median of 20 values is halfway between the 10th and the 11th in order."),
        2: ("midrange", "The midrange is halfway between the least and the greatest."),
    }
    for j, (name, hint) in hints.items():
        if not agrees[:, j].all():
            i = int(agrees[:, j].argmin())
            raise Wrong(
                f"With {noise} noise and default_rng({i}), your {name} misses by "
                f"{theirs[i, j]:.6f}. That of the same sample misses by {right[i, j]:.6f}.",
                f"{hint} Give one sample to all three methods, and do not round.",
            )


def _contest(attempt: Attempt) -> str:
    runs = 1500
    estimators = "mean", "median", "midrange"

    def misses(seed: int, noise: str) -> list[float]:
        got = attempt(np.random.default_rng(seed), noise)
        rows = (
            got if isinstance(got, list | tuple) and all(isinstance(r, dict) for r in got) else []
        )
        found = {str(row.get("method")): row.get("miss") for row in rows}
        if found.keys() != set(estimators) or not all(isinstance(v, float) for v in found.values()):
            fault = 'but three rows like {"method": "mean", "miss": 0.12} are needed'
            raise attempt.wrong(got, fault, f"The methods are called {', '.join(estimators)}.")
        return [found[name] for name in estimators]

    attempt.require_keyword("noise", "studies.run passes each factor by its name.")
    for noise in "normal", "uniform", "laplace":
        if misses(0, noise) != misses(0, noise) or misses(0, noise) == misses(1, noise):
            hint = "Take all your random numbers from the rng you are given."
            raise Wrong("The results must depend on rng, and on nothing else.", hint)
        theirs = np.array([misses(seed, noise) for seed in range(runs)])
        centres = _centres(_samples(runs, noise, 20_000))  # a seed that the answer was not given
        for name, own, centre in zip(estimators, theirs.T, centres, strict=True):
            if not stats.ks_2samp(own, abs(centre)).pvalue > 1e-6:
                fault = f"With {noise} noise, your {name} misses by {own.mean():.3f} on average, "
                hint = "Check the sample size and the noise. A miss is an absolute value."
                raise Wrong(f"{fault}where {abs(centre).mean():.3f} is right.", hint)
        if stats.spearmanr(theirs[:, 0], theirs[:, 1])[0] < 0.2:
            hint = "Draw one sample, and give it to all three methods."
            raise Wrong("Your mean and median have unrelated misses.", hint)
        _require_exact_if_known(theirs[:20], noise)
    return "Three methods on shared data, with the right distributions."


EXERCISES = {
    "13.1": Exercise(_coverage, "coverage(lower, upper, truth)"),
    "13.2": Exercise(_sandwich, "hc3_errors(X, y)"),
    "13.3": Exercise(
        _critical, "critical_value(se, level, rng)", "Draw all 100,000 rows in one call."
    ),
    "13.4": Exercise(_unbeaten, "unbeaten(z, c)"),
    "13.5": Exercise(_contest, "contest(rng, noise)"),
}
