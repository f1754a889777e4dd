"""One replication: the call to the user's function, and the checks on what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from course.studies._grid import OWN_COLUMNS, Condition, as_python, fits_in_a_cell

Rows: TypeAlias = list[dict[str, Any]]
Outcome: TypeAlias = Rows | str  # A replication gives its rows, or the text of its error.
Outcomes: TypeAlias = dict[tuple[str, int], Outcome]  # by the key of each replication


@dataclass
class Replication:
    """Everything that a worker needs in order to run one replication."""

    simulate: Callable[..., Any]
    generator: Callable[[int], Any]
    condition: Condition
    number: int
    seed: int

    @property
    def key(self) -> tuple[str, int]:
        return self.condition.key, self.number


def attempt(replication: Replication) -> Outcome:
    """Run one replication. An error is returned as text, so that the study can go on."""
    try:
        rng = replication.generator(replication.seed)
        result = replication.simulate(rng, **replication.condition.values)
        return _as_rows(result, replication.condition.labels)
    except (Exception, SystemExit) as error:
        return f"{type(error).__name__}: {error}"


def _as_rows(result: Any, labels: dict[str, Any]) -> Rows:
    """Return what the user's function gave as a list of rows, each of them checked."""
    rows = [result] if isinstance(result, Mapping) else result
    is_list = isinstance(rows, list | tuple) and len(rows) > 0
    if not is_list or not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(
            f"simulate returned a {type(result).__name__}. Return a dictionary, such as "
            "{'estimate': x.mean()}, or a list that has one dictionary for each method."
        )
    return [{name: _as_cell(name, row[name], labels) for name in row} for row in rows]


def _as_cell(name: Any, value: Any, labels: dict[str, Any]) -> Any:
    """Return one result in a form that both the table and a checkpoint hold exactly."""
    value = as_python(value)
    if not isinstance(name, str) or not fits_in_a_cell(value):
        raise TypeError(
            f"The result {name!r} must be one number or text, and its name must be text. Give each "
            "number of an array a name of its own. Return a duration d in seconds, as "
            "d / np.timedelta64(1, 's'), and a date d as str(d)."
        )
    # A result may repeat a factor's label, because that overwrites nothing.
    if name in OWN_COLUMNS or (name in labels and value != labels[name]):
        raise ValueError(f"The table has a column {name!r} already. Rename that result.")
    return value
