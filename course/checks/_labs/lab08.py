"""Lab 08: exact samplers beyond log-concave."""

from collections.abc import Callable
from typing import Any

import numpy as np

from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise
from course.checks._samples import by_quadrature, require_floats, require_law


def _inflections(attempt: Attempt) -> str:
    def zeros(coefficients: list[float], order: int = 2) -> list[float]:
        roots = np.roots(np.polyder(coefficients, order))
        return sorted(roots[abs(roots.imag) < 1e-9].real)

    def right(coefficients: list[float]) -> list[float]:
        bend = np.poly1d(coefficients).deriv(2)
        return [x for x in sorted(set(zeros(coefficients))) if bend(x - 1e-3) * bend(x + 1e-3) < 0]

    mistakes = {
        "Those are the critical points. Differentiate twice.": lambda c: zeros(c, 1),
        "The second derivative touches 0 there, but does not change sign.": zeros,
        "Sort them from left to right.": lambda c: right(c)[::-1],
    }
    quartics = [-1, 0, 6, 0, 0], [-1 / 200, -1 / 750, 1 / 4, -1 / 10, 0], [-1, 0, -1, 3, 0]
    cases = [
        (list(map(float, c)),)
        for c in (*quartics, [-1, 0, 5, 0, -4, 1, 0], [-1, 0, 0, 0, 0], [1, 0, 0, 0, 0, 0])
    ]
    attempt.compare(
        cases, right, mistakes, "List once each real root where h'' changes sign.", tolerance=1e-5
    )
    return "Right for six polynomials, two of them concave."


def _power(attempt: Attempt) -> str:
    def right(f: float, slope: float, c: float, distance: float) -> float:
        return f * (1 + c * slope * distance) ** (1 / c)

    mistakes = {
        "That is the tangent to log f. Draw it to f**c / c.": lambda f, b, c, d: f * np.exp(b * d),
        "That is the line itself. Undo T, to get back to a density.": (
            lambda f, b, c, d: right(f, b, c, d) ** c / c
        ),
        "The slope given is that of log f, so f' is f * slope.": (
            lambda f, b, c, d: right(f, b / f, c, d)
        ),
    }
    cases = [(0.5, -1.0, -0.5, 2.0), (2.0, 0.6, -0.25, -3.0), (0.1, -0.3, -0.8, 40.0)]
    attempt.compare(cases, right, mistakes, "By the chain rule, T(f) has the slope f**c * slope.")
    return "Right for three powers."


def _bounds(attempt: Attempt) -> str:
    def parts(curve: Any, left: float, end: float, x: float) -> tuple[float, float, float]:
        low, high = sorted(curve(s) + curve.deriv()(s) * (x - s) for s in (left, end))
        return low, high, np.interp(x, [left, end], [curve(left), curve(end)])

    def right(concave: Any, convex: Any, *where: float) -> tuple[float, float]:
        (low, _, under), (_, high, over) = parts(concave, *where), parts(convex, *where)
        return under + high, low + over

    def looser(concave: Any, convex: Any, *where: float) -> tuple[float, float]:
        (low, _, under), (other, _, over) = parts(concave, *where), parts(convex, *where)
        return under + other, low + over

    mistakes: dict[str, Callable[..., Any]] = {
        "Return the squeeze first, and then the envelope.": lambda *p: right(*p)[::-1],
        "Both tangents are under the convex part, so take the higher one.": looser,
    }
    concave, convex = (np.polynomial.Polynomial(c) for c in ([0, 0, 0, 0, -0.25], [0, 0, 1]))
    cases = [(concave, convex, *p) for p in [(0.0, 2.0, 1.0), (0.0, 2.0, 1.8), (-3.0, 1.0, -2.5)]]
    hint = "Above: concave tangents plus the convex chord. Below: the other way round."
    attempt.compare(cases, right, mistakes, hint)
    return "Both bounds are right."


def _line(attempt: Attempt) -> str:
    def tangent(g: Any, s: float, *ends: float) -> tuple[float, ...]:
        return tuple(g(s) + g.deriv()(s) * (x - s) for x in ends)

    def right(g: Any, least: float, left: float, end: float) -> tuple[float, ...]:
        if g((left + end) / 2) < least:
            return g(left), g(end)
        return tangent(g, min(left, end, key=g), left, end)

    mistakes = {
        "Over M, the chord is on the far side of g. Use a tangent.": lambda g, m, a, b: (
            g(a),
            g(b),
        ),
        "That tangent can fall past M. Draw it at the end where g is nearer to M.": (
            lambda g, m, a, b: tangent(g, max(a, b, key=g), a, b)
        ),
    }
    g = np.polynomial.Polynomial([-4, 0, 1])
    places = (0.0, 0.0, 2.0), (0.0, 2.0, 5.0), (0.0, -4.0, -3.0), (5.0, -3.0, 3.0), (-6.0, 1.0, 3.0)
    hint = "Test the middle of the interval: at an end, g may equal M."
    attempt.compare([(g, *place) for place in places], right, mistakes, hint)
    got = attempt(g, -6.0, -1.0, 3.0)
    pair = isinstance(got, list | tuple) and len(got) == 2
    if not (pair and all(isinstance(r, int | float) and -6 <= r <= -4 for r in got)):
        hint = "Here g turns round, so a tangent at either end falls past M. Use a constant."
        raise attempt.wrong(got, "but it must stay between M = -6 and g's least value, -4", hint)
    return "Each line lies between g and M."


def _position(attempt: Attempt) -> str:
    def law(readings: Floats, misfit: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
        grid = np.sinh(np.linspace(-12, 12, 40_001))
        return by_quadrature(lambda x: -misfit((x[:, None] - readings) ** 2).sum(axis=1), grid)

    for readings in np.array([-4.0, -3.0, 5.0, 6.5]), np.array([0.0, 30.0]), np.array([2.0]):
        mistakes = {
            "That is for normal noise. This noise is Cauchy's.": law(readings, lambda d: d / 2)
        }
        hint = "Both modes and the heavy tails must be there. Do not cut the domain short."
        require_law(attempt, (readings,), law(readings, np.log1p), mistakes, hint)
    x = require_floats(
        attempt, got := attempt(readings, 20_000, np.random.default_rng(6)), 20_000, ""
    )
    if (np.diff(x) == 0).any():
        raise attempt.wrong(
            got, "in which some values repeat", "A Markov chain is not independent."
        )
    if (far := np.sum(abs(x) > 100)) < 70:
        raise attempt.wrong(got, f"with {far} values beyond ±100, where 127 are due", hint)
    return "Independent values from the right posterior, with both modes and its tails."


EXERCISES = {
    "08.1": Exercise(_inflections, "inflections(coefficients)"),
    "08.2": Exercise(_power, "power_envelope(f, slope, c, distance)"),
    "08.3": Exercise(_bounds, "ccars_bounds(concave, convex, left, right, x)"),
    "08.4": Exercise(_line, "gars_line(g, M, left, right)"),
    "08.5": Exercise(
        _position,
        "positions(readings, n, rng)",
        "Make one sampler, and draw all n values from it.",
        {
            "log-concave": "This target is not log-concave. See the summary of lecture 08.",
            "ESARS": "The tails are powers of x, which no line on the log scale can cover.",
        },
    ),
}
