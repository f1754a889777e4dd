"""Compare and describe the values that students' functions return."""

import math
import reprlib
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

_MOST_ITEMS = 10**6


class _Brief(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxlist = self.maxtuple = 10
        self.maxlong = self.maxother = 70

    def repr_float(self, x: float, level: int) -> str:
        return repr(float(f"{x:.6g}"))

    def repr_ndarray(self, x: Any, level: int) -> str:
        return self.repr1(x[: self.maxlist + 1].tolist() if x.ndim else x.item(), level)

    def repr_function(self, x: Any, level: int) -> str:
        return x.__name__

    repr_method = repr_function

    def repr_Polynomial(self, x: Any, level: int) -> str:
        return f"Polynomial({self.repr1(x.coef, level)})"

    def repr_Generator(self, x: Any, level: int) -> str:
        return "rng"


brief = _Brief().repr


def plain(value: Any) -> Any:
    """Turn arrays, Series, iterators and NumPy's numbers into Python's lists and numbers."""
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        items = [plain(item) for item in islice(value, _MOST_ITEMS)]
        return tuple(items) if isinstance(value, tuple) else items
    return value


def same(got: Any, right: Any, tolerance: float = 1e-9) -> bool:
    """Whether two plain values agree. Integers must be equal, and floats relatively close."""
    if isinstance(right, list | tuple):
        return (
            isinstance(got, list | tuple)
            and len(got) == len(right)
            and all(same(g, r, tolerance) for g, r in zip(got, right, strict=True))
        )
    if isinstance(right, float):
        near = {"rel_tol": tolerance, "abs_tol": tolerance / 1000}
        return (
            isinstance(got, int | float) and abs(got) < 1e300 and math.isclose(got, right, **near)
        )
    return bool(got == right)
