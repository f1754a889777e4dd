"""Lab 02: lattices and streams."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise
from course.generators import RANDU, MRG32k3a, cycle, spectral_test


def _points(attempt: Attempt) -> str:
    def right(u: Floats, dim: int) -> list[Floats]:
        return [u[i : i + dim] for i in range(len(u) - dim + 1)]

    u = np.array([0.1, 0.5, 0.2, 0.9, 0.4, 0.7])
    mistakes = {
        "These points do not overlap. The next point starts one value later, not dim values.": (
            lambda u, dim: u.reshape(-1, dim)
        ),
        "The last point is missing. n values make n - dim + 1 points.": lambda *p: right(*p)[:-1],
        "Rows and columns are swapped. Each row is one point.": lambda *p: np.transpose(right(*p)),
    }
    cases = [(u, 2), (u, 3), (u, 6), (u, 1), (RANDU().random(50), 4)]
    attempt.compare(cases, right, mistakes, "Row i is u[i : i + dim].")
    return "Right in 1 to 6 dimensions."


def _shortest(attempt: Attempt) -> str:
    def right(a: int, m: int) -> int:
        return spectral_test(a, m, 2).nu_squared

    def one_sign(a: int, m: int, sign: int) -> int:
        return min((sign * a * s % m) ** 2 + s * s for s in range(1, m + 1))

    cases = [(12, 101), (7, 101), (51, 101), (100, 101), (137, 256), (1, 16), (8, 16), (75, 65537)]
    cases += [(a, 61) for a in range(2, 61)] + [(4099, 10007)]
    signs = "s0 can have either sign. Of r = (-a * s1) % m and r - m, take the one nearer to 0."
    mistakes: dict[str, Callable[..., Any]] = {
        "You have let in the vector (0, 0). Start s1 at 1.": lambda a, m: 0,
        "This is nu. Return its square, an integer.": lambda a, m: right(a, m) ** 0.5,
        signs: lambda a, m: one_sign(a, m, -1),
        f"Check your signs. {signs}": lambda a, m: one_sign(a, m, 1),
    }
    hint = "Try every s1 from 1 to 2 * isqrt(m), and keep the least s0**2 + s1**2."
    attempt.compare(cases, right, mistakes, hint)
    return f"Agrees with the exact spectral test for {len(cases)} multipliers."


@cache
def _worst_merit(a: int, m: int) -> float:
    return min(spectral_test(a, m, dim).merit for dim in (2, 3, 4))


def _best_multiplier(attempt: Attempt) -> str:
    for m in 31, 61, 101, 151, 211:
        roots = [a for a in range(2, m) if cycle(a, 0, m, 1).period == m - 1]
        best = max(_worst_merit(a, m) for a in roots)
        got = attempt(m)
        if not isinstance(got, int) or not 1 < got < m:
            fault = f"but an integer from 2 to {m - 1} is needed"
            raise attempt.wrong(got, fault, "Return the multiplier itself, not its merit.")
        if got not in roots:
            fault = f"but its period is {cycle(got, 0, m, 1).period}, not {m - 1}"
            raise attempt.wrong(got, fault, "The spectral test ignores the period. Test both.")
        if _worst_merit(got, m) < best - 1e-9:
            fault = f"but its worst merit is {_worst_merit(got, m):.3f}, and {best:.3f} is possible"
            hint = "Score each multiplier by the least of its three merits. Take the highest score."
            raise attempt.wrong(got, fault, hint)
    return "A best primitive root for each of five prime moduli."


def _replications(attempt: Attempt) -> str:
    def first_draw(rng: Any) -> float:
        return rng.random()

    def draws_until_large(rng: Any) -> int:
        return next(n for n in range(1, 10**4) if rng.random() > 0.9)

    def using(make: Callable[[int], MRG32k3a]) -> Callable[..., list[Any]]:
        return lambda simulate, count: [simulate(make(i)) for i in range(count)]

    def shared(simulate: Callable[..., Any], count: int) -> list[Any]:
        g = MRG32k3a()
        return [simulate(g) for _ in range(count)]

    mistakes = {
        "All runs share one generator, so each depends on how much the earlier ones drew.": shared,
        "Every run gets the same numbers. Give run i stream i.": using(lambda i: MRG32k3a()),
        "Streams are counted from 0.": using(lambda i: MRG32k3a().stream(i + 1)),
        "These are substreams. Keep them for the parts of one run, and use streams here.": (
            using(lambda i: MRG32k3a().substream(i))
        ),
        "Different seeds are not streams: seed 2 gives nearly twice the values of seed 1.": (
            using(lambda i: MRG32k3a(i + 1))
        ),
    }
    cases = [(first_draw, 3), (draws_until_large, 8), (first_draw, 1)]
    hint = "Run i is simulate(MRG32k3a().stream(i)), with the default seed."
    attempt.compare(cases, using(MRG32k3a().stream), mistakes, hint)
    return "Each run has its own stream, however much the others draw."


def _trap(attempt: Attempt) -> str:
    n = 20_000

    def share(points: Floats) -> tuple[Any, float]:
        got = attempt(points)
        if not (isinstance(got, list) and len(got) == n and all(x in (0, 1) for x in got)):
            fault = f"but one True or False for each of the {n:,} rows is needed"
            raise attempt.wrong(got, fault, "Work on whole columns, such as points[:, 0].")
        return got, sum(got) / n

    rng = np.random.default_rng(2)
    points = RANDU().random((n, 3))
    got, caught = share(points)
    if caught:
        fault = f"which is True for {round(caught * n):,} of RANDU's {n:,} points"
        hint = "For RANDU, 9 u - 6 v + w is always a whole number. Ask for it to be far from one."
        raise attempt.wrong(got, fault, hint)
    got, caught = share(np.clip(points + rng.uniform(-1e-9, 1e-9, points.shape), 0, 1))
    if caught:
        fault = f"which is True for {caught:.0%} of RANDU's points after tiny rounding errors"
        hint = "Leave a margin on both sides of each plane: 0.9999 is near a whole number too."
        raise attempt.wrong(got, fault, hint)
    got, fair = share(rng.random((n, 3)))
    if fair < 0.25 - 5 * (0.25 * 0.75 / n) ** 0.5:
        fault = f"which is True for only {fair:.1%} of PCG64's points"
        raise attempt.wrong(got, fault, "Widen the event: the gaps fill nearly all of the cube.")
    return f"Your event happens in {fair:.0%} of our trials with PCG64, and never with RANDU."


EXERCISES = {
    "02.1": Exercise(_points, "overlapping(u, dim)"),
    "02.2": Exercise(
        _shortest, "nu_squared(a, m)", "Loop over s1 only. Each s1 fixes the best s0 for you."
    ),
    "02.3": Exercise(
        _best_multiplier,
        "best_multiplier(m)",
        if_error={"empty": "With c = 0, .holds is never true. Ask for .reaches_longest."},
    ),
    "02.4": Exercise(_replications, "replicate(simulate, count)"),
    "02.5": Exercise(_trap, "event(points)"),
}
