"""A digest that changes when a simulation does, so that a checkpoint can tell its own study."""

import dis
import hashlib
import inspect
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from course.studies._frames import plain
from course.studies._grid import is_plain

_CHANGES = {"append", "extend", "add", "update", "setdefault", "pop", "insert"}


def fingerprint(thing: Any) -> str:
    """Covers a function's code, and the data and the functions of its own module that it names."""
    home = getattr(getattr(thing, "func", thing), "__module__", None)
    text = "\n".join(_describe(thing, {home, "__main__"}, set()))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _describe(thing: Any, homes: set[Any], open_: set[int]) -> Iterator[str]:
    thing, parts = plain(thing), list[Any]()
    if is_plain(thing):
        yield repr(thing)
    elif isinstance(thing, np.ndarray) and thing.dtype != object:
        yield f"{thing.shape} {hashlib.sha256(thing.tobytes()).hexdigest()}"
    elif isinstance(thing, tuple | list | dict):
        parts = list(thing.items() if isinstance(thing, dict) else thing)
        yield f"{len(parts)} items"
    elif isinstance(thing, partial):
        parts = [thing.func, thing.args, thing.keywords]
    elif isinstance(thing, MethodType):
        parts = [thing.__name__, thing.__self__]
    elif isinstance(thing, FunctionType) and thing.__module__ in homes:
        yield _source(thing)
        parts = [thing.__defaults__, thing.__kwdefaults__, _named_by(thing)]
    elif isinstance(thing, type | ModuleType):
        yield thing.__name__
    elif hasattr(thing, "to_numpy"):
        parts = [thing.to_numpy().tolist()]
    elif hasattr(thing, "dist") and hasattr(thing, "kwds"):  # a SciPy distribution
        parts = [thing.dist.name, thing.args, thing.kwds]
    else:
        yield getattr(thing, "__name__", type(thing).__name__)
        if type(thing).__module__ in homes or hasattr(thing, "__dataclass_fields__"):
            parts = [getattr(thing, "__dict__", None), getattr(type(thing), "__call__", None)]  # noqa: B004
    if id(thing) not in open_:
        for part in parts:
            yield from _describe(part, homes, open_ | {id(thing)})


def _codes(code: CodeType) -> list[CodeType]:
    inner = (c for const in code.co_consts if isinstance(const, CodeType) for c in _codes(const))
    return [code, *inner]


def _source(function: FunctionType) -> str:
    """The function's lines without blank lines and comment lines, or else its compiled form."""
    try:
        lines = (line.strip() for line in inspect.getsource(function).splitlines())
        return "\n".join(line for line in lines if line and not line.startswith("#"))
    except OSError:
        return repr(
            [
                (c.co_code, c.co_names, [k for k in c.co_consts if is_plain(k)])
                for c in _codes(function.__code__)
            ]
        )


def _named_by(function: FunctionType) -> dict[str, Any]:
    """The outer variables that a function reads. Those it changes are logs, not settings."""
    steps = [step for code in _codes(function.__code__) for step in dis.get_instructions(code)]
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    outer = function.__globals__ | {name: cell.cell_contents for name, cell in cells}
    read = {s.argval for s in steps if s.opname in ("LOAD_GLOBAL", "LOAD_DEREF")}
    changed = {s.argval for s in steps if s.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    changed |= {
        step.argval
        for step, after in pairwise(steps)
        if isinstance(after.argval, str)
        and after.argval in _CHANGES
        and isinstance(step.argval, str)
    }
    return {name: outer[name] for name in sorted(read - changed) if name in outer}
