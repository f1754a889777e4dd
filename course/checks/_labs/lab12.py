"""Lab 12: choosing the batch size."""

from typing import Any

import numpy as np
from scipy import signal

from course import output, processes
from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise


def _variance(attempt: Attempt) -> str:
    def right(ar: list[float], ma: list[float], v: float) -> float:
        return v * ((1 + sum(ma)) / (1 - sum(ar))) ** 2

    mistakes: dict[str, Any] = {
        "That is the paper's sign for the MA terms. Ours is a plus.": (
            lambda ar, ma, v: right(ar, [-sum(ma)], v)
        ),
        "Square the ratio.": lambda ar, ma, v: v * right(ar, ma, 1) ** 0.5,
        "v is a variance already.": lambda ar, ma, v: right(ar, ma, v * v),
    }
    cases = [([0.7], [0.4], 1.0), ([0.9, -0.18], [0.9], 2.0), ([], [], 3.0)]
    attempt.compare(cases, right, mistakes, "Add up each list of coefficients.")
    return "Right for three models."


def _roots(attempt: Attempt) -> str:
    def right(ar: list[float], m: int, sign: int = -1) -> Any:
        return -np.poly(np.roots([1, *np.multiply(sign, ar)]) ** m)[1:].real

    mistakes: dict[str, Any] = {
        "It is the roots that are raised to the power m.": lambda ar, m: np.power(ar, m),
        "np.poly gives 1, -phi1, -phi2 and so on. Change the signs.": lambda *p: -right(*p),
        "The polynomial is a**p - phi1 a**(p - 1) - ...": lambda ar, m: right(ar, m, 1),
    }
    cases = [([0.9, -0.18], 3), ([0.5], 3), ([0.5, -0.7], 5), ([0.4, 0.2, 0.1], 2)]
    attempt.compare(cases, right, mistakes, "Return real numbers: take .real at the end.", 1e-7)
    return "Right, for complex roots too."


def _residuals(attempt: Attempt) -> str:
    def right(y: Floats, phi: float, theta: float) -> Floats:
        return signal.lfilter([1], [1, theta], y[1:] - phi * y[:-1])

    mistakes: dict[str, Any] = {
        "Subtract theta times the last residual.": lambda y, phi, theta: right(y, phi, -theta),
        "The MA term uses the last residual, and not the last value.": (
            lambda y, phi, theta: right(y, phi + theta, 0)
        ),
        "The first value has no residual, so there are n - 1.": (
            lambda y, phi, theta: np.append(0, right(y, phi, theta))
        ),
    }
    y = np.array([2.0, 3, -1, 0, -4])
    cases = [(y, 0.5, 0.25), (y, -0.3, 0.0), (y[::-1], 0.9, -0.6)]
    attempt.compare(cases, right, mistakes, "Take the residual before the first as 0.")
    return "Right for three models."


def _search(attempt: Attempt) -> str:
    def right(x: Floats, alpha: float) -> int:
        try:
            return output.bss(x, (1, 0), alpha=alpha).batch_size
        except output.NoBatchSize:
            return 0

    mistakes: dict[str, Any] = {
        "Return the size that passed, before doubling it.": lambda *p: 2 * right(*p),
        "That is the number of batches. Return their size.": lambda x, a: x.size // right(x, a),
    }
    runs = [
        processes.get(p).simulate(n, 12) for p, n in ((4, 8192), (1, 2048), (14, 4096), (2, 64))
    ]
    cases = [(x, 0.01) for x in runs] + [(x, 0.3) for x in runs[:3]]
    cases.append((processes.get(11).simulate(32, 12), 0.01))
    hint = "Centre the batch means, test with estimated=1, and go on while 32 batches are left."
    attempt.compare(cases, right, mistakes, hint)
    return "The same sizes as the library's, and 0 when none passes."


class _Supply:
    """The ``take`` that a student is given. Copies of it count together."""

    def __init__(self, process: processes.Process, seed: int) -> None:
        self._run, self.used = process.run(seed), 0

    def __deepcopy__(self, _: object) -> "_Supply":
        return self

    def __repr__(self) -> str:
        return "take"

    def __call__(self, n: int) -> Floats:
        self.used += n
        if self.used > 5 * 10**6:
            raise ValueError("over five million values were taken, where thousands would do")
        return self._run.take(n)


def _stopping(attempt: Attempt) -> str:
    for phi, width in (0.95, 0.4), (0.0, 0.007), (0.5, 0.09):
        process, hits, used = processes.ARMA([phi], mean=5), 0, 0
        for seed in range(60):
            got = attempt(take := _Supply(process, seed), width)
            if not (isinstance(got, float) and np.isfinite(got)):
                raise attempt.wrong(got, "which is not an estimate", "Return the mean, a float.")
            hits, used = hits + (abs(got - 5) <= width), used + take.used
        ideal = 1.96**2 * process.long_run_variance / width**2
        if hits < 45:
            fault = f"and only {hits} of 60 such estimates were within {width} of the truth"
            raise attempt.wrong(got, fault, "It stops too soon. Allow for the correlation.")
        if used / 60 > 8 * ideal:
            fault = f"using {used / 60:,.0f} values on average, where {ideal:,.0f} would do"
            raise attempt.wrong(got, fault, "Let the data say when to stop.")
    return "Accurate enough, and not wasteful, with and without correlation."


EXERCISES = {
    "12.1": Exercise(_variance, "long_run_variance(ar, ma, v)"),
    "12.2": Exercise(_roots, "batched_ar(ar, m)"),
    "12.3": Exercise(_residuals, "residuals(y, phi, theta)"),
    "12.4": Exercise(_search, "first_size(x, alpha)"),
    "12.5": Exercise(
        _stopping,
        "estimate(take, half_width)",
        "Grow the run by a factor each time, and not by a fixed number.",
        {"five million": "Does the half-width that you compute fall as the run grows?"},
    ),
}
