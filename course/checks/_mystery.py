"""Lab 04's mystery generators. Reading this file spoils the lab."""

from collections.abc import Callable

import numpy as np

from course._core.inputs import Floats, as_integer, as_option
from course.generators import LCG, MRG32k3a


def _echo(n: int, seed: int) -> Floats:
    """Return uniforms, each of which is correlated with the one 17 steps before it."""
    from scipy.special import ndtr

    e = np.random.default_rng(seed).normal(size=n + 17)
    return ndtr((e[17:] + 0.2 * e[:-17]) / 1.04**0.5)


def _rippled(n: int, seed: int) -> Floats:
    """Return independent values whose density has eight small waves."""
    u = np.random.default_rng(seed).random(n)
    return u + 0.003 * np.sin(16 * np.pi * u)


# Each function generates n values from a seed.
_GENERATORS: dict[str, Callable[[int, int], Floats]] = {
    "A": lambda n, seed: LCG(2**16 - 3, 1, 2**32, seed * 2654435761 % 2**32).random(n),
    "B": _echo,
    "C": lambda n, seed: MRG32k3a().stream(seed).random(n),
    "D": lambda n, seed: np.resize(np.random.default_rng(seed).random(6007), n),
    "E": _rippled,
}
DIAGNOSES = "planes", "correlated", "sound", "short period", "not uniform"  # from A to E


def mystery(name: str, n: int = 50_000, seed: int = 1) -> Floats:
    """Draw values from one of the five mystery generators of lab 04.

    Your task is to find out what is wrong with each generator, if anything, by using the tests of
    chapters 03 and 04.

    Parameters
    ----------
    name : str
        The generator, from ``"A"`` to ``"E"``.
    n : int
        The number of values to draw.
    seed : int
        A different seed gives different values, which have the same fault.

    Returns
    -------
    ndarray
        The n values, which lie between 0 and 1.

    Examples
    --------
    >>> from course.checks import mystery
    >>> mystery("A", n=1000, seed=2).shape
    (1000,)
    """
    draw = _GENERATORS[as_option(name, "name", tuple(_GENERATORS))]
    return draw(as_integer(n, "n", low=0), as_integer(seed, "seed", low=0))
