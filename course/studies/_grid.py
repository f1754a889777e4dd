"""A study's conditions, and the seed that belongs to each of their replications."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from course.studies._frames import plain

OWN_COLUMNS = "replication", "seed", "failure"


@dataclass(frozen=True)
class Condition:
    """The ``labels`` that the table shows, and the ``values`` that the simulation is given."""

    labels: dict[str, Any]
    values: dict[str, Any]

    @cached_property
    def key(self) -> str:
        return key_of(self.labels)


def key_of(labels: Mapping[str, Any]) -> str:
    """Text that names a condition, whatever the order of its factors or its numbers' types."""

    def canonical(label: Any) -> Any:
        if isinstance(label := plain(label), list | tuple):
            return [canonical(part) for part in label]
        return int(label) if isinstance(label, float) and label.is_integer() else label

    return json.dumps({name: canonical(label) for name, label in labels.items()}, sort_keys=True)


def seed_for(seed: int, key: str, replication: int, small: bool) -> int:
    """A seed below 2**53, which a spreadsheet's floats can hold, or one that a 31-bit LCG accepts.

    Saved studies depend on this formula. It must never change.
    """
    digest = hashlib.sha256(f"{seed}|{key}|{replication}".encode()).digest()
    number = int.from_bytes(digest[:8], "big")
    return 1 + number % (2**31 - 2) if small else number >> 11


def crossed(conditions: Any) -> list[Condition]:
    """Every combination of the factors' levels. The last factor changes fastest."""
    if not isinstance(conditions, Mapping):
        raise ValueError('conditions must be a dictionary of lists, such as {"n": [20, 50]}.')
    levels = [_levels(name, given) for name, given in conditions.items()]
    return [
        Condition(
            {name: label for name, (label, _) in zip(conditions, chosen, strict=True)},
            {name: value for name, (_, value) in zip(conditions, chosen, strict=True)},
        )
        for chosen in product(*levels)
    ]


def is_plain(value: Any) -> bool:
    return value is None or isinstance(value, str | int | float)


def _levels(name: Any, given: Any) -> list[tuple[Any, Any]]:
    if not isinstance(name, str) or name in OWN_COLUMNS:
        raise ValueError(f"A factor cannot be called {name!r}. Use text other than {OWN_COLUMNS}.")
    if isinstance(given, str | set | frozenset) or not isinstance(given, Iterable):
        raise ValueError(
            f"The levels of {name!r} must be a list, even if there is one: [{given!r}]."
        )
    if isinstance(given, Mapping):
        levels = [(plain(label), value) for label, value in given.items()]
    else:
        levels = [(getattr(value, "__name__", plain(value)), plain(value)) for value in given]
    for label, _ in levels:
        parts = map(plain, label) if isinstance(label, tuple) else [label]
        if label is None or label != label or not all(map(is_plain, parts)):
            raise ValueError(
                f"A level of {name!r} is {label!r}, which cannot label a row. "
                f"Name the levels with a dictionary: {name!r}: {{'first': ..., 'second': ...}}."
            )
    if not levels or len({label for label, _ in levels}) < len(levels):
        raise ValueError(
            f"{name!r} needs one or more different levels, not {[label for label, _ in levels]}. "
            "A dictionary can give levels their own names."
        )
    return levels
