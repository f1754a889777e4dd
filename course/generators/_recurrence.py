"""Checks on the numbers a, c and m of the recurrence x -> (a x + c) mod m."""

from typing import Any

from course._core.inputs import as_integer


def as_below_modulus(value: Any, name: str, m: int) -> int:
    """Return ``value`` as an integer from 0 to m - 1."""
    number = as_integer(value, name)
    if not 0 <= number < m:
        raise ValueError(
            f"{name} must be from 0 to m - 1 = {m - 1}, but it is {number}. Use {name} = "
            f"{number % m}, which is the same modulo {m}, or check the order of the arguments."
        )
    return number


def as_parameters(a: Any, c: Any, m: Any) -> tuple[int, int, int]:
    """Return the multiplier, increment and modulus as checked Python integers."""
    m = as_integer(m, "the modulus m", low=2)
    return as_below_modulus(a, "a", m), as_below_modulus(c, "c", m), m
