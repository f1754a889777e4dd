"""Lab 10: input scenarios."""

from typing import Any

import numpy as np
from scipy import stats

from course import bootstrap, processes, randomness
from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise


def _waits(attempt: Attempt) -> str:
    mistakes: dict[str, Any] = {
        "gaps[i] comes before customer i, so pair work[i - 1] with gaps[i].": (
            lambda gaps, work: processes.delays(np.roll(gaps, 1), work)
        ),
        "That includes each customer's own service.": (
            lambda gaps, work: processes.delays(gaps, work) + work
        ),
        "A wait cannot be negative. An idle server does not save up time.": (
            lambda gaps, work: np.append(0, np.cumsum(np.subtract(work[:-1], gaps[1:])))
        ),
    }
    cases = [([9.0, 1, 2, 4, 1], [3.0, 1, 1, 2.5, 1]), ([1.0, 3, 0.5], [1.0, 1, 7]), ([2.0], [5.0])]
    attempt.compare(cases, processes.delays, mistakes, "The first customer waits 0.")
    return "Right, through busy and idle spells."


def _distance(attempt: Attempt) -> str:
    mistakes: dict[str, Any] = {
        "Take the square root of the sum.": lambda *p: bootstrap.distance(*p) ** 2,
        "Use the lags from 1 to lags, both included.": (
            lambda x, y, lags: bootstrap.distance(x, y, lags - 1)
        ),
        "Square the differences before you add them.": (
            lambda x, y, k: abs(randomness.correlogram(x, k) - randomness.correlogram(y, k)).sum()
        ),
    }
    x, y = (5 + processes.ARMA([phi]).simulate(n, rng=1) for phi, n in ((0.8, 50), (-0.3, 70)))
    hint = "randomness.correlogram(x, lags) gives the autocorrelations of chapter 04."
    attempt.compare([(x, y, 3), (y, x, 10), (x, 2 * x + 1, 5)], bootstrap.distance, mistakes, hint)
    return "Right, for series of different lengths too."


def _best(attempt: Attempt) -> str:
    def score(sisters: Floats, own: Floats) -> float:
        return stats.ks_2samp(sisters, own).statistic

    def right(sisters: Floats, distances: dict[int, Floats]) -> int:
        return min(distances, key=lambda size: score(sisters, distances[size]))

    mistakes: dict[str, Any] = {
        "That size makes near-copies. Match the sisters, and do not just get close to the trace.": (
            lambda _, d: min(d, key=lambda size: d[size].mean())
        ),
        "Its mean is nearest, but compare the whole distributions, by the K-S distance.": (
            lambda s, d: min(d, key=lambda size: abs(d[size].mean() - s.mean()))
        ),
        "That is the worst size. The K-S distance should be least.": (
            lambda s, d: max(d, key=lambda size: score(s, d[size]))
        ),
        "Return the size itself, and not its position.": lambda s, d: list(d).index(right(s, d)),
    }
    even = np.linspace(-1, 1, 41)
    cases = [
        (2 + even, {3: 4 + even, 5: 2.2 + even, 9: 1.2 + even}),
        (2 + even, {2: 2.1 + even[::2], 4: 2 + even / 9, 8: 1 + even}),
        (2 + even, {1: 2.6 + even, 5: 1.8 + even, 7: 1.1 + even}),
    ]
    attempt.compare(cases, right, mistakes, "Take the largest gap in either direction.")
    return "Right for three sets of distances."


def _judge(attempt: Attempt) -> str:
    for name, size, needed in ("MA(4)", 0, 36), ("AR(1) -0.9", 1, 17):
        rng, right = np.random.default_rng(10), 0
        for _ in range(40):
            shown = bootstrap.lineup(processes.get(name).simulate(6000, rng), size, rng)
            got = attempt(shown.panels)
            if not (isinstance(got, int) and 1 <= got <= 5):
                raise attempt.wrong(got, "which is not a panel", "Number the panels from 1 to 5.")
            right += got == shown.fake
        if right < needed:
            fault = f"and was right in {right} of 40 line-ups of {name}, where {needed} are needed"
            raise attempt.wrong(got, fault, "Find the panel that is farthest from the other four.")
    return "Your judge finds IID fakes, and beats chance on single chunks of AR(1) -0.9."


def _speed(attempt: Attempt) -> str:
    def waits(scenarios: Floats, speed: float) -> Floats:
        return np.array([processes.delays(1, row / speed).mean() for row in scenarios])

    def right(scenarios: Floats, speeds: list[float], limit: float, share: float) -> float:
        return min(s for s in speeds if np.mean(waits(scenarios, s) <= limit) >= share)

    mistakes: dict[str, Any] = {
        "Count the scenarios that meet the limit: np.quantile interpolates between them.": (
            lambda x, speeds, limit, share: min(
                s for s in speeds if np.quantile(waits(x, s), share) <= limit
            )
        ),
        "At least that share will do: use >=.": lambda x, s, w, share: right(x, s, w, share + 1e-9),
        "That meets the limit on average. Count the scenarios that meet it.": (
            lambda x, speeds, limit, _: min(s for s in speeds if waits(x, s).mean() <= limit)
        ),
        "Not every scenario need meet the limit: only the given share.": (
            lambda x, speeds, limit, _: right(x, speeds, limit, 1)
        ),
    }
    work = np.exp(processes.ARMA([0.9], noise=0.3).simulate(4000, rng=3)).reshape(20, 200) * 0.6
    speeds = np.arange(0.5, 8, 0.125).tolist()
    cases = [(work, speeds, 1.0, 0.9), (work, speeds, 0.2, 0.5), (work, speeds, 3.0, 0.75)]
    attempt.compare(cases, right, mistakes, "At speed s, a batch takes work / s days.")
    return "Right for three standards of service."


EXERCISES = {
    "10.1": Exercise(_waits, "waits(gaps, work)"),
    "10.2": Exercise(_distance, "distance(x, y, lags)"),
    "10.3": Exercise(_best, "best_size(sisters, distances)"),
    "10.4": Exercise(_judge, "judge(panels)"),
    "10.5": Exercise(
        _speed, "least_speed(scenarios, speeds, limit, share)", "processes.delays is much faster."
    ),
}
