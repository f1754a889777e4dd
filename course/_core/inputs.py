"""Checks on the arguments that a user gives.

Each ``as_...`` function takes an argument as the user gave it, and returns it in the one form
that the mathematics needs. If that cannot be done, it raises a ValueError that names the cause
and the remedy. ``name`` is always what that message calls the argument.
"""

import operator
import reprlib
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Size: TypeAlias = int | tuple[int, ...]

# NumPy turns these into floats without complaint: the text "3" into 3.0, and a missing duration
# (NaT) into -9.2e18.
_NOT_NUMBERS = str | bytes | np.timedelta64 | np.datetime64 | type(np.ma.masked)


def as_integer(value: Any, name: str, low: int | None = None, high: int | None = None) -> int:
    """Return ``value`` as a Python integer, which never overflows, between the given bounds."""
    value = _unwrapped(value)
    if isinstance(value, float | np.floating) and float(value).is_integer():
        raise ValueError(
            f"{name} must be an integer, but it is the float {value}. A large float loses its "
            "last digits, so write 10**6 rather than 1e6, and divide with // rather than /."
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
    """Return the shape of the array that ``size``, an integer or a tuple of them, asks for."""
    lengths = size if isinstance(size, tuple | list) else (size,)
    return tuple(as_integer(length, "size", low=0) for length in lengths)


def as_sizes(sizes: Any, name: str, largest: int) -> list[int]:
    """Return one or more sizes to try, in increasing order and without repeats."""
    if np.size(sizes) == 0:
        raise ValueError("sizes is empty. List at least one size, or leave the argument out.")
    given = np.ravel(sizes).tolist()
    return sorted({as_integer(size, name, 1, largest) for size in given})


def as_series(x: Any, name: str = "x", at_least: int = 1) -> Floats:
    """Return a list, array or pandas Series of finite real numbers as an array of floats."""
    if np.ma.is_masked(x):
        raise ValueError(
            f"{name} has masked values, which are missing values. Fill them in, or pass "
            f"{name}.compressed() to leave them out."
        )
    series = _as_floats(x)
    if series is None:
        raise ValueError(
            f"{name} must be a list, array or Series of real numbers with none missing, but it is "
            f"{reprlib.repr(x)}. {_how_to_get_numbers(x, name)}"
        )
    if series.ndim != 1:
        raise ValueError(
            f"{name} must be one sequence of numbers, but its shape is {series.shape}. "
            "Pick one column, or flatten it with np.ravel."
        )
    if series.size < at_least:
        raise ValueError(f"{name} needs at least {at_least:,} values, but has {series.size:,}.")
    finite = np.isfinite(series)
    if not finite.all():
        place = int(finite.argmin())
        raise ValueError(
            f"{name}[{place}] is {series[place]}. Every value must be a finite number. "
            "Find out where that value came from, and then correct it or remove it."
        )
    return series


def _as_floats(x: Any) -> Floats | None:
    """Convert ``x`` to an array of floats, or return None if it does not hold real numbers."""
    try:
        given = np.asarray(x)
        if given.dtype.kind not in "biufO":  # booleans, integers, floats, or Python objects
            return None
        if given.dtype == object and any(isinstance(item, _NOT_NUMBERS) for item in given.flat):
            return None
        return given.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        return None


def _how_to_get_numbers(x: Any, name: str) -> str:
    if hasattr(x, "random") or callable(x):
        return "To use a generator g, pass its draws: g.random(10_000)."
    if isinstance(x, Mapping):
        return f"To use the values of a dictionary, pass list({name}.values())."
    if getattr(getattr(x, "dtype", None), "kind", "") == "m":
        return f"To turn durations into seconds, pass {name} / np.timedelta64(1, 's')."
    return "Convert it to numbers, or read it from a file with data.read_series."


def as_uniforms(u: Any, name: str = "u", at_least: int = 1) -> Floats:
    """Return a series whose values all lie in [0, 1]."""
    series = as_series(u, name, at_least)
    if series.min() < 0 or series.max() > 1:
        outside = np.flatnonzero((series < 0) | (series > 1))
        first = outside[0]
        raise ValueError(
            f"{name}[{first}] is {series[first]}, but uniforms lie in [0, 1]. The number of values "
            f"outside that interval is {outside.size:,} of {series.size:,}. If they are a "
            "generator's states, divide them by its modulus. If they are a sample from another "
            "distribution, apply its distribution function to them."
        )
    return series


def as_number(value: Any, name: str, above: float = -np.inf, below: float = np.inf) -> float:
    """Return a finite real number that lies strictly between the bounds."""
    value = _unwrapped(value)
    if _is_real(value) and above < float(value) < below:
        return float(value)
    bounds = []
    if above > -np.inf:
        bounds.append(f" above {above:g}")
    if below < np.inf:
        bounds.append(f" below {below:g}")
    raise ValueError(f"{name} must be a finite number{' and'.join(bounds)}, but it is {value!r}.")


def _unwrapped(value: Any) -> Any:
    """Take the value out of an array with no dimensions, such as ``np.where`` may return."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return value[()]
    return value


def _is_real(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, _NOT_NUMBERS)


def as_level(level: Any) -> float:
    """Return a confidence level, which lies strictly between 0 and 1."""
    level = _unwrapped(level)
    if _is_real(level) and 1 < float(level) < 100:
        percent = float(level)
        raise ValueError(
            f"level is a proportion and not a percentage, so write {percent / 100:g} and not "
            f"{percent:g}."
        )
    return as_number(level, "level", above=0, below=1)


def as_domain(domain: Any, name: str = "domain") -> tuple[float, float]:
    """Return the two ends of an interval, which may be infinite."""
    message = f"{name} must be a pair (low, high) with low < high, but it is {domain!r}."
    try:
        low, high = map(float, domain)
    except (TypeError, ValueError):
        raise ValueError(message) from None
    if not low < high:
        raise ValueError(message)
    return low, high


def as_option(value: Any, name: str, options: Sequence[Any]) -> Any:
    """Return ``value`` if it is one of the options."""
    if np.ndim(value) > 0 or value not in options:
        choices = ", ".join(repr(option) for option in options)
        raise ValueError(f"{name} cannot be {value!r}. Choose from: {choices}.")
    return value
