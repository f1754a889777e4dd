"""Describe what the course offers to a program: names, arguments, flags and check ids."""

import argparse
import dataclasses
import inspect
from importlib import import_module

import course
from course.checks._check import exercises
from course.cli._main import _parser

PARTS = [*course._PARTS, *(f"papers.{name}" for name in course.papers.__all__)]


def names():
    """Map every public name, and every public member of a class, to its description."""
    found = {}
    for part in PARTS:
        module = import_module(f"course.{part}")
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{part}.{name}"] = _describe(thing)
            if inspect.isclass(thing) and not issubclass(thing, BaseException):
                for member in _members(thing):
                    found[f"{part}.{name}.{member}"] = _describe(getattr(thing, member, None))
    return found


def _members(cls):
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    members = {*dir(cls), *(field.name for field in fields)}
    return sorted(member for member in members if not member.startswith("_"))


def _describe(thing):
    description = {}
    if inspect.isclass(thing):
        bases = [base.__name__ for base in thing.__mro__[1:-1]]
        description["bases"] = [name for name in bases if not name.startswith("_")]
    if callable(thing):
        try:
            parameters = inspect.signature(thing).parameters.values()
        except ValueError:  # An exception class has no signature of its own.
            return description
        description["arguments"] = [
            [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
            for each in parameters
            if not each.name.startswith("_")
        ]
    return description


def flags():
    """Map each flag of each command, such as "compare --level", to the way that it is read."""
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        f"{name} {flag}": {
            "required": action.required,
            "nargs": action.nargs,
            "default": repr(action.default),
            "choices": list(action.choices or ()),
        }
        for name, command in commands.choices.items()
        for action in command._actions
        for flag in action.option_strings or [action.dest]
    }


def check_ids():
    """Map each check id to the function that the student is asked to write."""
    return {number: exercise.signature for number, exercise in exercises().items()}
