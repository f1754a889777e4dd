"""Checks on arguments. Every refusal names the cause and the remedy."""

import operator
import reprlib
from collections.abc import Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Size: TypeAlias = int | tuple[int, ...]


def as_integer(value: Any, name: str, low: int | None = None, high: int | None = None) -> int:
    """Return ``value`` as a Python integer, which never overflows, between the given bounds."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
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


def as_sizes(sizes: Any, name: str, largest: int) -> list[int]:
    """Return one or more different sizes to try, in order."""
    if not np.size(sizes):
        raise ValueError("sizes is empty. List some, or leave it out.")
    return sorted({as_integer(size, name, 1, largest) for size in np.ravel(sizes).tolist()})


def as_series(x: Any, name: str = "x", at_least: int = 1) -> Floats:
    """Return a list, array or pandas Series of finite real numbers as 64-bit floats."""
    if np.ma.is_masked(x):
        raise ValueError(f"{name} has masked values. Fill them in, or pass {name}.compressed().")
    try:
        given = np.asarray(x)
        if given.dtype.kind not in "biufO" or (given.dtype == object and _holds_text(given)):
            raise TypeError
        series = given.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        remedy = "Convert it, or read it from a file with data.read_series."
        if hasattr(x, "random") or callable(x):
            remedy = "To use a generator g, pass its draws: g.random(10_000)."
        raise ValueError(
            f"{name} must be a list, array or Series of real numbers with none missing, but it is "
            f"{reprlib.repr(x)}. {remedy}"
        ) from None
    if series.ndim != 1:
        raise ValueError(
            f"{name} must be one sequence of numbers, but its shape is {series.shape}. "
            "Pick one column, or flatten it with np.ravel."
        )
    if series.size < at_least:
        raise ValueError(f"{name} needs at least {at_least:,} values, but has {series.size:,}.")
    if not (finite := np.isfinite(series)).all():
        where = int(finite.argmin())
        raise ValueError(
            f"{name}[{where}] is {series[where]}. Every value must be a finite number: "
            "find out where that one came from, then mend or remove it."
        )
    return series


def _holds_text(values: NDArray[Any]) -> bool:
    return any(isinstance(value, str | bytes) for value in values.flat)


def as_uniforms(u: Any, name: str = "u", at_least: int = 1) -> Floats:
    """Return a series whose values all lie in [0, 1]."""
    series = as_series(u, name, at_least)
    if series.min() < 0 or series.max() > 1:
        outside = np.flatnonzero((series < 0) | (series > 1))
        raise ValueError(
            f"{name}[{outside[0]}] is {series[outside[0]]}, but uniforms lie in [0, 1]. Values "
            f"outside: {outside.size:,} of {series.size:,}. Divide a generator's states by its "
            "modulus, or put a sample through its distribution function."
        )
    return series


def as_number(value: Any, name: str, above: float = -np.inf, below: float = np.inf) -> float:
    """Return a finite real number that lies strictly between the bounds."""
    if not isinstance(value, Real) or not above < float(value) < below:
        bounds = [f" above {above:g}"] * (above > -np.inf) + [f" below {below:g}"] * (
            below < np.inf
        )
        raise ValueError(
            f"{name} must be a finite number{' and'.join(bounds)}, but it is {value!r}."
        )
    return float(value)


def as_level(level: Any) -> float:
    """Return a confidence level."""
    if isinstance(level, Real) and 1 < float(level) < 100:
        raise ValueError(f"level is a share, so write {float(level) / 100:g} and not {level:g}.")
    return as_number(level, "level", above=0, below=1)


def as_domain(domain: Any, name: str = "domain") -> tuple[float, float]:
    """Return the two ends of an interval, which may be infinite."""
    try:
        low, high = map(float, domain)
        if low < high:
            return low, high
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} must be a pair (low, high) with low < high, but it is {domain!r}.")


def as_option(value: Any, name: str, options: Sequence[Any]) -> Any:
    """Return ``value`` if it is one of the options."""
    if np.ndim(value) or value not in options:
        raise ValueError(
            f"{name} cannot be {value!r}. Choose from: {', '.join(map(repr, options))}."
        )
    return value
