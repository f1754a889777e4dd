"""Lab 14: the capstone."""

from typing import Any

import numpy as np
import pandas as pd

from course import generators, processes, randomness, studies
from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise
from course.checks._samples import by_quadrature, require_floats, require_law


def _length(value: Any) -> int:
    return len(value) if isinstance(value, list | tuple) else 0


def _generator(attempt: Attempt) -> str:
    faults = {
        "repeats itself after 4,096 values": generators.LCG(1229, 1, 2**12, 7),
        "has its pairs on five lines": generators.LCG(5, 1, 2**40, 123_456_789_123),
    }
    for names in "ABC", "CAB", "BCA":
        candidates = dict(zip(names, [generators.MRG32k3a(14), *faults.values()], strict=True))
        got = attempt(dict(sorted(candidates.items())))
        if got != names[0]:
            why = dict(zip(names[1:], faults, strict=True)).get(str(got), "is not one of the names")
            hint = "Test 20,000 values of each for independence, and count the different ones too."
            raise attempt.wrong(got, f"which {why}", hint)
    return "You found the sound generator each time."


def _service(attempt: Attempt) -> str:
    grid = np.linspace(0, 12, 24_001)
    mistakes = {"The cubic term is missing.": by_quadrature(lambda x: 2 * np.log(x) - 2 * x, grid)}
    law = by_quadrature(lambda x: 2 * np.log(x) - 2 * x - x**3 / 9, grid)
    require_law(attempt, (), law, mistakes, "Give ARS the logarithm of the density, on x > 0.")
    attempt(5, generators.MRG32k3a())
    return "Your service times have the right distribution."


def _gaps(attempt: Attempt) -> str:
    trace = np.exp(processes.ARMA([0.9], noise=0.2).simulate(3000, rng=14))
    gaps = 1 / trace / np.mean(1 / trace)
    got = attempt(trace, 8, np.random.default_rng(1))
    if not (isinstance(got, list) and [_length(row) for row in got] == [3000] * 8):
        raise attempt.wrong(
            got, "but 8 rows of 3,000 are needed", "Return a row for each scenario."
        )
    rows = np.array([require_floats(attempt, row, 3000, "Return a row for each.") for row in got])
    if not np.isin(rows.round(9), gaps.round(9)).mean() > 0.99:
        hint = "Take 1 / trace, divide it by its own mean, and then resample."
        raise attempt.wrong(got, "whose values are not the trace's gaps", hint)
    if len({round(row.sum(), 6) for row in rows}) < 8:
        raise attempt.wrong(got, "in which rows have the same values", "Resample afresh for each.")
    if attempt(trace, 8, generators.MRG32k3a()) == got:
        hint = "Take all your random numbers from the rng you are given."
        raise attempt.wrong(got, "but that must depend on rng", hint)
    if np.mean([randomness.correlogram(row, 3)[-1] for row in rows]) < 0.5:
        raise attempt.wrong(got, "which has lost the busy spells", "Resample longer pieces.")
    return "Varied scenarios, which keep the trace's dependence."


def _designs(attempt: Attempt) -> str:
    def right(design: str, gaps: Floats, services: Floats) -> list[float]:
        free, times = [0.0] * (1 if design == "fast" else 2), []
        for i, (now, work) in enumerate(zip(np.cumsum(gaps), services, strict=True)):
            server = i % 2 if design == "split" else int(np.argmin(free))
            free[server] = max(free[server], now) + work / (1.7 if design == "fast" else 1)
            times.append(free[server] - now)
        return times

    mistakes: dict[str, Any] = {
        "Those are the waits. Add each order's own service.": (
            lambda d, g, s: right(d, g, s) - s / (1.7 if d == "fast" else 1)
        ),
        "The fast server takes services[i] / 1.7.": lambda d, g, s: right(d, g, 1.7 * s),
        "In the shared line, an order takes whichever server is free first.": (
            lambda d, g, s: right("split", g, s)
        ),
    }
    gaps, services = np.array([1.0, 1, 1, 0.5, 6, 0.5]), np.array([5.0, 1, 2, 1.5, 3, 1])
    cases = [(design, gaps, services) for design in ("fast", "split", "shared")]
    attempt.compare(cases, right, mistakes, "Keep the time at which each server will be free.")
    return "Right for all three designs."


def _interval(attempt: Attempt) -> str:
    for phi in 0.95, 0.3:
        process = processes.ARMA([phi], mean=7)
        x, due = process.simulate(60_000, rng=14), 1.96 * process.variance_of_mean(60_000) ** 0.5
        got = attempt(x)
        if not (_length(got) == 2 and all(isinstance(end, float) for end in got)):
            raise attempt.wrong(got, "but two floats are needed", "Return (lower, upper).")
        if not abs(np.mean(got) - x.mean()) < due or not 0.55 < (got[1] - got[0]) / 2 / due < 2.2:
            hint = "Return (lower, upper), by a method that allows for the correlation."
            raise attempt.wrong(got, f"where {x.mean():.3f} ± {due:.3f} is about right", hint)
    return "About the right width, with strong and with weak correlation."


def _winners(attempt: Attempt) -> str:
    def right(table: Any, load: float, cluster: str | None = "replication") -> list[str]:
        model = studies.fit(table, "response", "design", ["load"], cluster=cluster)
        return sorted(model.best({"load": load}))

    rng, rows = np.random.default_rng(14), []
    for load, means in {0.3: (0, 0.5, 1), 0.6: (0.5, 0, 0.01), 0.8: (1, 0.5, 0)}.items():
        for k in range(40):
            y = 5 * rng.normal() + np.array(means) + 0.3 * rng.normal(size=3)
            rows += [(load, k, *pair) for pair in zip(("fast", "shared", "split"), y, strict=True)]
    table = pd.DataFrame(rows, columns=["load", "replication", "design", "response"])
    for load in 0.3, 0.6, 0.8:
        got = attempt(table, load)
        if not (isinstance(got, list | tuple) and sorted(map(str, got)) == right(table, load)):
            hint = "Keep every design that cannot be told from the best."
            if isinstance(got, list | tuple) and len(got) == 3:
                hint = "The designs share their inputs. Pass cluster='replication'."
            raise attempt.wrong(got, f"expected  {right(table, load)}", hint)
    return "Right at three loads, one of them a tie."


_PLAIN = {"MRG32k3a": "The study uses MRG32k3a. Call only rng.random, or give rng to the library."}
EXERCISES = {
    "14.1": Exercise(_generator, "sound_one(candidates)"),
    "14.2": Exercise(_service, "service_times(n, rng)", if_error=_PLAIN),
    "14.3": Exercise(_gaps, "arrival_gaps(trace, count, rng)", if_error=_PLAIN),
    "14.4": Exercise(_designs, "responses(design, gaps, services)"),
    "14.5": Exercise(_interval, "interval(x)"),
    "14.6": Exercise(_winners, "winners(table, load)"),
}
