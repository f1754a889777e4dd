"""A study's conditions, and the seed that belongs to each of their replications."""

import hashlib
import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

OWN_COLUMNS = "replication", "seed", "failure"


@dataclass(frozen=True)
class Condition:
    """One level of each factor.

    The table shows the ``labels``, and the user's function is given the ``values``.
    """

    labels: dict[str, Any]
    values: dict[str, Any]

    @cached_property
    def key(self) -> str:
        return key_of(self.labels)


def key_of(labels: Mapping[str, Any]) -> str:
    """Return text that names a condition, whatever the order of its factors."""
    standard = {factor: standard_form(label) for factor, label in labels.items()}
    return json.dumps(standard, sort_keys=True)


def standard_form(label: Any) -> Any:
    """Return a label in a form in which 20, 20.0 and np.int64(20) are the same."""
    label = as_python(label)
    if isinstance(label, list | tuple):
        return [standard_form(part) for part in label]
    if isinstance(label, float) and label.is_integer():
        return int(label)
    return label


def seed_for(seed: int, key: str, replication: int, for_lcg: bool) -> int:
    """Return one replication's seed. Saved studies depend on this formula, so never change it."""
    digest = hashlib.sha256(f"{seed}|{key}|{replication}".encode()).digest()
    number = int.from_bytes(digest[:8], "big")
    if for_lcg:
        return 1 + number % (2**31 - 2)  # Every named LCG accepts such a seed.
    return number >> 11  # This leaves 53 bits, which a float holds exactly.


def all_combinations(conditions: Any) -> list[Condition]:
    """Return every combination of the factors' levels. The last factor changes fastest."""
    if not isinstance(conditions, Mapping):
        raise ValueError('conditions must be a dictionary of lists, such as {"n": [20, 50]}.')
    levels = {factor: _as_levels(factor, given) for factor, given in conditions.items()}
    grid = []
    for chosen in product(*levels.values()):
        labels = dict(zip(levels, chosen, strict=True))
        values = {factor: levels[factor][label] for factor, label in labels.items()}
        grid.append(Condition(labels, values))
    return grid


def _as_levels(factor: Any, given: Any) -> dict[Any, Any]:
    """Return one factor's levels, as a dictionary from each label to its value."""
    if not isinstance(factor, str) or factor in OWN_COLUMNS:
        raise ValueError(
            f"A factor cannot be called {factor!r}. Its name must be text, and must differ from "
            f"the columns that run adds to the table, which are {OWN_COLUMNS}."
        )
    if isinstance(given, str | set | frozenset) or not isinstance(given, Iterable):
        raise ValueError(
            f"The levels of {factor!r} must be a list, even if there is only one: [{given!r}]."
        )
    if isinstance(given, Mapping):
        labels = [as_python(label) for label in given]
        values = list(given.values())
    else:
        values = [as_python(value) for value in given]
        labels = [getattr(value, "__name__", value) for value in values]
    for label in labels:
        if not _can_label_a_row(label):
            raise ValueError(
                f"A level of {factor!r} is {label!r}, but a label in the table must be a number "
                "or text, and must not be missing. Name the levels with a dictionary: "
                f"{factor!r}: {{'first': ..., 'second': ...}}."
            )
    if not labels or len(set(labels)) < len(labels):
        raise ValueError(
            f"{factor!r} needs one or more different levels, but its levels are {labels}. "
            "A dictionary can give each level a name of its own."
        )
    return dict(zip(labels, values, strict=True))


def _can_label_a_row(label: Any) -> bool:
    if isinstance(label, tuple):
        return all(fits_in_a_cell(as_python(part)) for part in label)
    return fits_in_a_cell(label) and label is not None and label == label  # NaN != NaN


def fits_in_a_cell(value: Any) -> bool:
    """Say whether a value is one number, is text, or is missing."""
    return value is None or isinstance(value, (float, int, str))


def as_python(value: Any) -> Any:
    """Return a NumPy scalar as a Python value, and NaT, pd.NA or a masked value as None."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        if np.ma.is_masked(value):
            return None
        value = value[()]
    if isinstance(value, (np.timedelta64, np.datetime64)):
        # Their method item() can give a bare count of nanoseconds, which looks like a number.
        return None if np.isnat(value) else value
    if isinstance(value, np.generic):
        return value.item()
    pandas = sys.modules.get("pandas")  # If pandas is not loaded, no value can come from it.
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return None
    return value
