"""Kim, Jo and Choi's three targets, and how we set each sampler up for them."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from course import ars
from course._core.functions import cumulative
from course._core.inputs import Floats, as_option
from course._core.rng import RNG


def _quartic(x: Floats) -> Floats:
    return -x * (1 / 10 + x * (-1 / 4 + x * (1 / 750 + x / 200)))


TARGETS = {
    "normal": ars.Target(lambda x: -x * x / 2, derivative=lambda x: -x),
    "skewed": ars.Target(lambda x: 4 * np.log(x) - x / 2, (1, 30), lambda x: 4 / x - 1 / 2),
    "two modes": ars.Target(_quartic, (-10, 10)),
}
LIMITS = {"normal": (-4.0, 4.0), "skewed": (1.0, 30.0), "two modes": (-10.0, 10.0)}
METHODS = "ARS", "ARMS", "IA2RMS", "ESARS", "CCARS-A", "CCARS-M", "GARS"
CASES = dict.fromkeys(TARGETS, ("ARS", "ARMS", "CCARS-A", "GARS")) | {"two modes": METHODS}

# The paper states neither its starting points nor its terms. These are ours.
_PAIR = {"normal": [-1, 1], "skewed": [4, 14], "two modes": [-5, 0, 5]}
_FIVE = {"normal": [-3, -1, 0, 1, 3], "skewed": [2, 5, 8, 14, 22], "two modes": [-8, -4, 0, 4, 8]}
_SUMS: dict[str, list[Callable[[Floats], Floats]]] = {
    "normal": [lambda x: -x * x / 2],
    "skewed": [lambda x: 4 * np.log(x), lambda x: -x / 2],
    "two modes": [
        lambda x: -np.square(x * x) / 200,
        lambda x: -x * x * x / 750,
        lambda x: x * x / 4 - x / 10,
    ],
}
_COMPOSITIONS = {
    "normal": [ars.Term(lambda t: t * t / 2, lambda x: x)],
    "skewed": [ars.Term(lambda t: t / 2 - 4 * np.log(t), lambda x: x, minimiser=8)],
    "two modes": [
        ars.Term(lambda t: t * t / 200, lambda x: x * (x + 2 / 15) - 28),
        ars.Term(lambda t: 673 / 22500 * t * t - 10977 / 2692, lambda x: x + 1545 / 673),
    ],
}


def sampler(method: str, target: str, rng: RNG = None) -> ars.Sampler:
    """A new sampler, set up as in our tables. ARS on "two modes" has its checks turned off."""
    law = TARGETS[as_option(target, "target", tuple(TARGETS))]
    match as_option(method, "method", METHODS):
        case "ARS" if target == "two modes":
            return ars.ARS(law, [-5, 5], rng, check=False)
        case "ARS":
            return ars.ARS(law, _PAIR[target], rng)
        case "ARMS" | "IA2RMS":
            return getattr(ars, method)(law, _FIVE[target], rng)
        case "ESARS":
            return ars.ESARS(law, rng=rng)
        case "CCARS-M":
            return ars.CCARS.minimal(law, rng=rng)
        case "CCARS-A":
            return ars.CCARS.additive(_SUMS[target], law.domain, _PAIR[target], rng)
    return ars.GARS(_COMPOSITIONS[target], law.domain, _PAIR[target], rng)


def pdf(target: str, x: Any) -> Any:
    """A target's density, normalised."""
    grid, _, log_area = _integral(as_option(target, "target", tuple(TARGETS)))
    inside = np.clip(x, grid[0], grid[-1])
    return np.exp(TARGETS[target].logpdf(inside) - log_area) * (inside == x)


def cdf(target: str, x: Any) -> Any:
    """A target's distribution function, by quadrature, to about eight decimal places."""
    grid, shares, _ = _integral(as_option(target, "target", tuple(TARGETS)))
    return np.interp(x, grid, shares)


@cache
def _integral(target: str) -> tuple[Floats, Floats, float]:
    low, high = np.clip(TARGETS[target].domain, -10, 30)
    grid = np.linspace(low, high, 200_001)
    return grid, *cumulative(TARGETS[target].logpdf, grid)
