"""Checks on arguments. Every refusal names the cause and the remedy."""

import operator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Size: TypeAlias = int | tuple[int, ...]


def as_integer(value: Any, name: str, low: int | None = None, high: int | None = None) -> int:
    """Return ``value`` as a Python integer, which never overflows, between the given bounds."""
    if isinstance(value, float | np.floating):
        raise ValueError(
            f"{name} must be an integer, but it is the float {value}. Floats lose digits: "
            "write 10**6 rather than 1e6, and divide with // rather than /."
        )
    try:
        number = int(operator.index(value))
    except TypeError:
        raise ValueError(
            f"{name} must be an integer, but it is {value!r}. Give one whole number."
        ) from None
    if low is not None and high is not None and not low <= number <= high:
        raise ValueError(f"{name} must be from {low} to {high}, but it is {number}.")
    if low is not None and number < low:
        raise ValueError(f"{name} must be at least {low}, but it is {number}.")
    return number


def as_shape(size: Any) -> tuple[int, ...]:
    """Return the array shape that a NumPy-style ``size`` asks for."""
    lengths = size if isinstance(size, tuple | list) else (size,)
    return tuple(as_integer(length, "size", low=0) for length in lengths)
