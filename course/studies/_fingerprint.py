"""The first check on a checkpoint: a digest of the study's code and of its plain values.

A digest is a short text that changes when the thing that it describes changes. Each variable has
a digest of its own. So a refusal can name the variable, and a new attribute disturbs nothing.
"""

import ast
import dis
import hashlib
import inspect
import re
import sys
import textwrap
from collections import defaultdict
from contextlib import suppress
from tokenize import TokenError
from types import FunctionType, ModuleType
from typing import Any, TypeAlias

import numpy as np

from course.studies._grid import standard_form
from course.studies._reachable import PLAIN, SEQUENCE, instructions, is_users_function, reachable
from course.studies._replication import Replication, attempt

Digests: TypeAlias = dict[str, str | None]  # None marks a variable that the study itself changes.

_PYTHON = f"Python {sys.version_info.major}.{sys.version_info.minor}"


def changed_variable(plan: list[Replication], saved: Digests, now: dict[str, str]) -> str | None:
    """Name a variable, or a piece of code, whose digest differs from the saved one."""
    changed = [name for name in now if saved.get(name) not in (None, now[name])]
    if changed:
        # A counter may have moved without being marked, if the study was killed or ran on
        # workers. One replication in this process shows which variables the study itself changes.
        attempt(plan[0])
        moved = differences(now, digests_of(plan))
        changed = [name for name in changed if name not in moved]
    return f"{changed[0]} has changed" if changed else None


def differences(before: dict[str, str], after: dict[str, str]) -> set[str]:
    """Return the names whose digests differ, or are in only one of the dictionaries."""
    return {name for name, _ in before.items() ^ after.items()}


def digests_of(plan: list[Replication]) -> dict[str, str]:
    """Return the digests of the study's two functions and of all its levels."""
    things = {"simulate": plan[0].simulate, "generator": plan[0].generator}
    for condition in (each.condition for each in plan if each.number == 0):
        for factor, label in condition.labels.items():
            things[f"({factor}={standard_form(label)!r})"] = condition.values[factor]
    return fingerprint(things)


def fingerprint(things: dict[str, Any]) -> dict[str, str]:
    """Return a digest for each path that leads from these named things."""
    digests: dict[str, Any] = defaultdict(hashlib.sha256)
    for name, start in things.items():
        for path, thing in reachable(name, start):
            texts = {path: _contents(thing)}
            if is_users_function(path, thing):
                texts |= _code(path, thing)
            for place, text in texts.items():
                digests[place].update(f"{text}\n".encode(errors="backslashreplace"))
    return {path: digest.hexdigest()[:16] for path, digest in digests.items()}


def _contents(thing: Any) -> str:
    """Describe a plain value, or the plain values that stand directly in a container."""
    if isinstance(thing, np.ndarray):
        if thing.dtype.hasobject:
            return f"{thing.shape} {_contents(thing.ravel().tolist())}"
        content = np.asarray(thing).tobytes() + np.ma.getmaskarray(thing).tobytes()
        return f"{thing.shape} {thing.dtype} {hashlib.sha256(content).hexdigest()}"
    if hasattr(type(thing), "to_numpy"):  # a table or a column, with its labels
        parts = [thing, *getattr(thing, "axes", ())]
        return str([_contents(np.asarray(part)) for part in parts])
    if isinstance(thing, SEQUENCE):
        return str([_value_or_kind(item) for item in thing])
    if isinstance(thing, set | frozenset):  # The order of a set differs between processes.
        return str(sorted(_contents(item) for item in thing))
    return _value_or_kind(thing)


def _value_or_kind(thing: Any) -> str:
    if isinstance(thing, PLAIN):
        return repr(standard_form(thing))
    if isinstance(thing, type | ModuleType | np.ufunc) or inspect.isroutine(thing):
        return str(getattr(thing, "__name__", ""))
    return type(thing).__name__


def _code(path: str, function: FunctionType) -> dict[str, str]:
    """Describe a function's code in two ways. Neither depends on comments or on line numbers."""
    # The compiled code is always there, but it can be compared only under the same Python.
    operands = []
    for step in instructions(function.__code__):
        depends_on_layout = step.opcode in dis.hasjrel or step.opname == "EXTENDED_ARG"
        if step.argval is not None and not depends_on_layout:
            operands.append(_contents(step.argval))
        # A minus sign, the word "not" and the test in an "if" have no operand of their own.
        operands += re.findall("UNARY_.*|IF_TRUE|IF_FALSE|IF_NONE|IF_NOT_NONE", step.opname)
    texts = {f"the code of {path} ({_PYTHON})": str(operands)}

    # The source of a lambda is its whole line, which may hold the call to run as well.
    if function.__name__ != "<lambda>":
        with suppress(OSError, SyntaxError, TokenError):  # Code typed at a prompt has no source.
            texts[f"the source of {path}"] = _source_without_remarks(function)
    return texts


def _source_without_remarks(function: FunctionType) -> str:
    tree = ast.parse(textwrap.dedent(inspect.getsource(function.__code__)))
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node) is not None:
            del node.body[0]
    return ast.unparse(tree).replace('"', "'")  # Versions of Python choose different quotes.
