"""A digest that changes when a simulation does, so that a checkpoint can tell its own study.

Saved checkpoints hold these digests. Changing how one is made needs a new format version.
"""

import ast
import dis
import hashlib
import inspect
import sys
import textwrap
from collections.abc import Iterator
from functools import partial
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from course.studies._frames import plain
from course.studies._grid import is_plain

_CHANGES = {"append", "extend", "add", "update", "setdefault", "pop", "insert", "clear"}
# Other libraries' objects, such as loggers and progress bars, hold state that is no setting.
_TRANSPARENT = {"argparse", "course", "numpy", "scipy", "types"}


def fingerprint(thing: Any) -> str:
    """Covers the user's own code, and the data, functions and classes that it names."""
    text = "\n".join(_describe(thing, frozenset()))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _describe(thing: Any, within: frozenset[int]) -> Iterator[str]:
    text, parts = _take_apart(plain(thing))
    yield text
    if id(thing) not in within:
        for part in parts:
            yield from _describe(part, within | {id(thing)})


def _take_apart(thing: Any) -> tuple[str, list[Any]]:
    """Text for the thing itself, and the parts that need describing in their turn."""
    if is_plain(thing) or isinstance(thing, range | bytes | complex | PurePath):
        return repr(thing), []
    if isinstance(thing, np.ndarray):
        if thing.dtype == object:
            return "array", [thing.tolist()]
        return f"{thing.shape} {hashlib.sha256(thing.tobytes()).hexdigest()}", []
    if isinstance(thing, set | frozenset):
        return "set", sorted(map(fingerprint, thing))
    if isinstance(thing, tuple | list | dict):
        return f"{len(thing)} items", list(thing.items() if isinstance(thing, dict) else thing)
    if isinstance(thing, ModuleType):
        return thing.__name__, []
    if isinstance(thing, type):
        own = [(k, v) for k, v in vars(thing).items() if k[:1] != "_" or inspect.isfunction(v)]
        return thing.__name__, [own, thing.__bases__] if _is_users(thing) else []
    if isinstance(thing, FunctionType) and _is_users(thing):
        tree = _syntax(thing)
        code = ast.unparse(tree) if tree else _compiled(thing.__code__)
        return code, [thing.__defaults__, thing.__kwdefaults__, _named_by(thing, tree)]
    if isinstance(thing, partial):
        return "partial", [thing.func, thing.args, thing.keywords]
    if isinstance(thing, MethodType):
        return thing.__name__, [thing.__self__]
    for inner in "__wrapped__", "pyfunc", "fget":  # cached, vectorised, a property
        if hasattr(thing, inner):
            return "wrapper", [getattr(thing, inner)]
    if hasattr(thing, "to_numpy"):
        return "table", [thing.to_numpy(), [list(axis) for axis in getattr(thing, "axes", ())]]
    if hasattr(thing, "dist") and hasattr(thing, "kwds"):  # a frozen SciPy distribution
        return str(thing.dist.name), [thing.args, thing.kwds]
    kind = type(thing)
    if _is_users(kind) or kind.__module__.partition(".")[0] in _TRANSPARENT:
        names = [*getattr(thing, "__dict__", ()), *getattr(kind, "__slots__", ())]
        state = {
            n: getattr(thing, n, None) for n in names if "cache" not in n and "random" not in n
        }
        if not (hasattr(thing, "name") or hasattr(thing, "__name__")) or _is_users(kind):
            return "object", [kind, state]
    return str(getattr(thing, "__name__", getattr(thing, "name", kind.__name__))), []


def _is_users(thing: Any) -> bool:
    """Whether a function or class is from a notebook or script, not an installed library."""
    module = str(thing.__module__)
    if module.partition(".")[0] in {*sys.stdlib_module_names, "course"}:
        return False
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    return module == "__main__" or "-packages" not in file


def _syntax(function: FunctionType) -> ast.AST | None:
    """The function's definition without its docstrings. A lambda's line may hold other code too."""
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function.__code__)))
    except (OSError, SyntaxError):
        return None
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node) is not None:
            del node.body[0]
    return None if function.__name__ == "<lambda>" else tree


def _codes(code: CodeType) -> list[CodeType]:
    inner = (c for const in code.co_consts if isinstance(const, CodeType) for c in _codes(const))
    return [code, *inner]


def _compiled(code: CodeType) -> str:
    def constants(code: CodeType) -> list[str]:
        return [fingerprint(k) for k in code.co_consts if not isinstance(k, CodeType)]

    return repr([(c.co_code, c.co_names, constants(c)) for c in _codes(code)])


def _named_by(function: FunctionType, tree: ast.AST | None) -> dict[str, Any]:
    """The outer variables that a function reads. Those it changes are scratch, not settings."""
    steps = [step for code in _codes(function.__code__) for step in dis.get_instructions(code)]
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    outer = function.__globals__ | {name: cell.cell_contents for name, cell in cells}
    read = {s.argval for s in steps if s.opname in ("LOAD_GLOBAL", "LOAD_DEREF")}
    read -= {s.argval for s in steps if s.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    for node in ast.walk(tree) if tree else ():
        match node:
            case ast.Subscript(value=ast.Name(name), ctx=ast.Store()):
                read.discard(name)
            case ast.keyword(arg="out", value=ast.Name(name)):
                read.discard(name)
            case ast.Attribute(value=ast.Name(name), attr=verb) if verb in _CHANGES:
                if isinstance(outer.get(name), list | dict | set):
                    read.discard(name)
    return {name: outer[name] for name in sorted(read) if name in outer}
