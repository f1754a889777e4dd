"""Lab 04's mystery generators. Reading this file spoils the lab."""

from collections.abc import Callable

import numpy as np

from course._core.inputs import Floats, as_integer, as_option
from course.generators import LCG, MRG32k3a


def _echo(n: int, seed: int) -> Floats:
    from scipy.special import ndtr

    e = np.random.default_rng(seed).normal(size=n + 17)
    return ndtr((e[17:] + 0.2 * e[:-17]) / 1.04**0.5)


def _rippled(n: int, seed: int) -> Floats:
    u = np.random.default_rng(seed).random(n)
    return u + 0.003 * np.sin(16 * np.pi * u)


# By letter: the diagnosis, where to look, and the stream for a length and a seed.
MYSTERIES: dict[str, tuple[str, str, Callable[[int, int], Floats]]] = {
    "A": (
        "planes",
        "Single values and pairs are not the whole story. Which row of the battery fails?",
        lambda n, seed: LCG(2**16 - 3, 1, 2**32, seed * 2654435761 % 2**32).random(n),
    ),
    "B": (
        "correlated",
        "The battery looks only 10 steps back. Draw a longer correlogram.",
        _echo,
    ),
    "C": (
        "sound",
        "One small p-value is not a fault. Does it come back with another seed?",
        lambda n, seed: MRG32k3a().stream(seed).random(n),
    ),
    "D": (
        "short period",
        "Many tests complain, so look for one cause. How many different values are there?",
        lambda n, seed: np.resize(np.random.default_rng(seed).random(6007), n),
    ),
    "E": (
        "not uniform",
        "Tests of independence can be upset by the margin. Draw a histogram with 50 bins.",
        _rippled,
    ),
}


def mystery(name: str, n: int = 50_000, seed: int = 1) -> Floats:
    """Draw n values from one of lab 04's mystery generators, "A" to "E"."""
    *_, draw = MYSTERIES[as_option(name, "name", tuple(MYSTERIES))]
    return draw(as_integer(n, "n", low=0), as_integer(seed, "seed", low=0))
