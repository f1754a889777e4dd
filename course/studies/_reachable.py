"""Find the variables and objects that a user's function can reach.

A checkpoint records their values, and ``run`` looks among them for other generators.
"""

import array
import datetime
import dis
import inspect
import math
import sys
from collections import deque
from collections.abc import Iterator, MappingView
from contextlib import suppress
from enum import Enum
from functools import lru_cache
from numbers import Number
from pathlib import PurePath
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

_TIMES = datetime.timedelta | datetime.date | datetime.time
PLAIN = float | int | str | bytes | None | np.generic | range | PurePath | Enum | _TIMES | Number
SEQUENCE: Any = list | tuple | deque | array.array | bytearray | MappingView

_MOST_STEPS = 12
_MOST_NAMED_KEYS = 100
# The objects of other libraries, such as loggers and progress bars, hold no settings of a study.
_LIBRARIES_WITH_SETTINGS = (
    "argparse builtins collections configparser course functools numpy scipy statistics types"
)
_SCIPYS_MACHINERY = str | MethodType | np.vectorize  # These differ between versions of SciPy.


def reachable(name: str, start: Any, longest: float = math.inf) -> Iterator[tuple[str, Any]]:
    """Yield ``start`` and all that it uses, each with a path such as "simulate -> queue.load".

    This is a breadth-first search that opens each object once. So it takes linear time, even when
    objects point to each other. A container with more than ``longest`` items is not opened.
    """
    opened: dict[int, tuple[str, Any]] = {}  # Holding an object stops Python from reusing its id.
    waiting = deque([(name, start, 0)])
    while waiting:
        path, thing, steps = waiting.popleft()
        if id(thing) in opened:
            yield path, f"the same object as {opened[id(thing)][0]}"
            continue
        yield path, thing
        if steps == _MOST_STEPS or _item_count(thing) > longest:
            continue
        for step, part in _parts(path, thing):
            opened[id(thing)] = path, thing
            waiting.append((path + step, part, steps + 1))


def _is_array_or_table(thing: Any) -> bool:
    return isinstance(thing, np.ndarray) or hasattr(type(thing), "iloc")


def _item_count(thing: Any) -> int:
    if _is_array_or_table(thing):
        return int(np.size(thing))
    return len(thing) if isinstance(thing, SEQUENCE | dict) else 0


def _parts(path: str, thing: Any) -> list[tuple[str, Any]]:
    """Return what an object holds, each part with the text that is added to its path."""
    if isinstance(thing, PLAIN | ModuleType):
        return []
    if _is_array_or_table(thing):
        cells = np.asarray(thing)
        return _parts(path, cells.ravel().tolist()) if cells.dtype.hasobject else []
    # A container is copied before the loop, because another thread may be adding to it.
    if isinstance(thing, SEQUENCE):
        return [("[...]", item) for item in list(thing) if not isinstance(item, PLAIN)]
    if isinstance(thing, dict | MappingProxyType):
        # A special kind of dictionary has attributes too, such as a defaultdict's function.
        parts = [(f".{name}", value) for name, value in _attributes(thing).items()]
        thing = dict(thing)
        parts.append((".keys()", list(thing)))
        if len(thing) <= _MOST_NAMED_KEYS and all(isinstance(key, str) for key in thing):
            return parts + [(f"[{key!r}]", value) for key, value in thing.items()]
        return [*parts, (".values()", list(thing.values()))]
    if isinstance(thing, FunctionType):
        return [(f" -> {name}", value) for name, value in _variables(path, thing).items()]
    return [(f".{name}", value) for name, value in _attributes(thing).items()]


def _variables(path: str, function: FunctionType) -> dict[str, Any]:
    """Return a function's default arguments, and the variables that it takes from outside."""
    code = function.__code__
    arguments = inspect.signature(function, follow_wrapped=False).parameters
    found = {
        name: each.default for name, each in arguments.items() if each.default is not each.empty
    }
    found |= vars(function)
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable may have no value yet.
            found[name] = cell.cell_contents
    if is_users_function(path, function):
        steps = instructions(code)
        for step in steps:
            if step.opname == "LOAD_GLOBAL" and step.argval in function.__globals__:
                found[step.argval] = function.__globals__[step.argval]
        for name, value in list(found.items()):
            if isinstance(value, ModuleType) and _is_users(value.__name__):
                for attribute in sorted(names_in(steps) & vars(value).keys()):
                    found[f"{name}.{attribute}"] = vars(value)[attribute]
    return found


def _attributes(thing: Any) -> dict[str, Any]:
    """Return those attributes of an object or a class that may be settings."""
    if inspect.isbuiltin(thing):
        return {"__self__": thing.__self__}
    kind = thing if isinstance(thing, type) else type(thing)
    library = str(kind.__module__).partition(".")[0]
    is_users = _is_users(str(kind.__module__))
    if not is_users and (thing is kind or library not in _LIBRARIES_WITH_SETTINGS.split()):
        return {}

    found = dict(getattr(thing, "__dict__", {}))
    for parent in type(thing).__mro__:
        for name, member in vars(parent).items():
            # Neither a slot nor a value that comes from the class is listed in __dict__.
            if inspect.ismemberdescriptor(member) or (is_users and isinstance(member, PLAIN)):
                found[name] = getattr(thing, name, None)
    kept = {}
    for name, value in sorted(found.items()):
        is_pythons_own = name.startswith("__") and name != "__self__" and not callable(value)
        is_a_librarys_cache = not is_users and "cache" in name
        is_scipys_machinery = library == "scipy" and isinstance(value, _SCIPYS_MACHINERY)
        if not (is_pythons_own or is_a_librarys_cache or is_scipys_machinery):
            kept[name] = value
    if is_users:
        kept["__class__"] = kind.__bases__ if thing is kind else kind
    return kept


def is_users_function(path: str, thing: Any) -> bool:
    """Say whether this is the study's own function, or another function that the user wrote."""
    if not isinstance(thing, FunctionType):
        return False
    return path == "simulate" or _is_users(str(thing.__globals__.get("__name__")))


def _is_users(module: str) -> bool:
    """Say whether a module is a notebook or a script, and not an installed library."""
    package = module.partition(".")[0]
    if package == "course" or package in sys.stdlib_module_names or package.startswith("_cython"):
        return False
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    return module == "__main__" or "-packages" not in file


@lru_cache(maxsize=256)
def instructions(code: CodeType) -> list[dis.Instruction]:
    """Return a function's compiled instructions, with those of the functions defined inside it."""
    found = []
    for step in dis.get_instructions(code):
        if step.opname == "KW_NAMES":  # Python 3.11 does not look this constant up for us.
            step = step._replace(argval=code.co_consts[step.arg or 0])
        found += instructions(step.argval) if isinstance(step.argval, CodeType) else [step]
    return found


def names_in(steps: list[dis.Instruction]) -> set[str]:
    """Return the names of the global variables and the attributes that these steps mention."""
    return {step.argval for step in steps if step.opcode in dis.hasname}
