"""A file that keeps a study's finished replications. docs/running-studies.md gives its format."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from course.studies._fingerprint import fingerprint
from course.studies._frames import describe
from course.studies._grid import key_of, standard_form
from course.studies._replication import Outcome, Outcomes, Replication, attempt
from course.studies._rerun import first_disagreement

Digests: TypeAlias = dict[str, str | None]  # None marks a variable that the study itself changes.

_FORMAT = "course-study"
_VERSION = 2
_NEW_FILE = "Give this study a checkpoint file of its own."


@contextmanager
def resumed(
    path: Path | None, plan: list[Replication], seed: int, n_jobs: int | None, trust: bool
) -> Iterator[tuple[Outcomes, Callable[[Replication, Outcome], None]]]:
    """Yield the outcomes that are saved already, and a function that saves one more.

    Nothing is written until the file has passed every check.
    """
    if path is None:
        yield {}, lambda replication, outcome: None
        return

    factors = sorted(plan[0].condition.labels)
    header = {"format": _FORMAT, "version": _VERSION, "seed": seed, "factors": factors}
    content = _finished_lines(path)
    outcomes, saved_digests = _read(path, content, header, plan)
    ingredients = _ingredients(plan)
    digests = fingerprint(ingredients)
    if outcomes and not trust:
        change = _changed_variable(saved_digests, digests, plan)
        change = change or first_disagreement(plan, outcomes, n_jobs)
        if change:
            raise ValueError(
                f"{path} belongs to another study: {change}. {_NEW_FILE} If you are sure that "
                "the saved results are still right, pass trust_checkpoint=True."
            )

    with _opened_to_append(path) as file:

        def save(replication: Replication, outcome: Outcome) -> None:
            record = {
                "condition": json.loads(replication.condition.key),
                "replication": replication.number,
                "seed": replication.seed,
                "failure" if isinstance(outcome, str) else "rows": outcome,
            }
            _write(file, record)

        # A line that was cut short is removed, and a study that saved nothing begins afresh.
        if outcomes:
            file.truncate(len(content))
        else:
            file.truncate(0)
            _write(file, header)
            saved_digests = {}
        unrecorded = {name: digests[name] for name in digests if name not in saved_digests}
        # A file in format 1 gets its digests only from a study that has been checked against it.
        if unrecorded and (saved_digests or not outcomes or not trust):
            _write(file, {"digests": unrecorded})
        try:
            yield outcomes, save
        finally:
            # What the study itself changes, such as a counter or a cache, is not a setting.
            moved = _differences(digests, fingerprint(ingredients))
            unmarked = [name for name in moved if saved_digests.get(name, "") is not None]
            if unmarked:
                _write(file, {"digests": dict.fromkeys(unmarked)})


def _ingredients(plan: list[Replication]) -> dict[str, Any]:
    """Return the study's two functions and the value of every level, each under a name."""
    ingredients = {"simulate": plan[0].simulate, "generator": plan[0].generator}
    for condition in (each.condition for each in plan if each.number == 0):
        for factor, label in condition.labels.items():
            ingredients[f"({factor}={standard_form(label)!r})"] = condition.values[factor]
    return ingredients


def _changed_variable(saved: Digests, now: dict[str, str], plan: list[Replication]) -> str | None:
    """Name a variable, or a piece of code, whose digest differs from the saved one."""
    changed = [name for name in now if saved.get(name) not in (None, now[name])]
    if changed:
        # A counter may have moved without being marked, if the study was killed or ran on
        # workers. One replication in this process shows which variables the study itself changes.
        attempt(plan[0])
        moved = set(_differences(now, fingerprint(_ingredients(plan))))
        changed = [name for name in changed if name not in moved]
    return f"{changed[0]} has changed" if changed else None


def _differences(before: dict[str, str], after: dict[str, str]) -> list[str]:
    return [name for name in before | after if before.get(name) != after.get(name)]


def _finished_lines(path: Path) -> bytes:
    """Return the file's content, without a last line that an interruption cut short."""
    try:
        content = path.read_bytes() if path.exists() else b""
    except OSError as error:
        raise ValueError(f"{path} cannot be read ({error.strerror}). {_NEW_FILE}") from None
    opening = f'{{"format": "{_FORMAT}"'.encode()
    if not opening.startswith(content[: len(opening)]):
        raise ValueError(f"{path} is not a study's checkpoint, and was left alone. {_NEW_FILE}")
    return content[: content.rfind(b"\n") + 1]


def _read(
    path: Path, content: bytes, header: dict[str, Any], plan: list[Replication]
) -> tuple[Outcomes, Digests]:
    """Return the saved outcomes and digests, if the seed and the conditions are this study's."""
    outcomes: Outcomes = {}
    digests: Digests = {}
    conditions = {each.condition.key for each in plan}
    for number, line in enumerate(content.splitlines(), start=1):
        if not line.strip():
            continue
        difference = None
        try:
            record = json.loads(line)
            if number == 1:
                difference = _difference_in_header(record, header)
            elif "digests" in record:
                digests |= record["digests"]
            elif key_of(record["condition"]) in conditions:
                key = key_of(record["condition"]), record["replication"]
                outcomes[key] = record.get("failure") or [dict(row) for row in record["rows"]]
            else:
                lost = describe(record["condition"])
                difference = f"belongs to another study: its condition {lost} is not in this one"
        except (ValueError, LookupError, TypeError, AttributeError):
            remedy = _NEW_FILE if number == 1 else "Delete that line, and it will be made again."
            raise ValueError(f"Line {number} of {path} is damaged. {remedy}") from None
        if difference:
            raise ValueError(f"{path} {difference}. {_NEW_FILE}")
    return outcomes, digests


def _difference_in_header(saved: dict[str, Any], header: dict[str, Any]) -> str | None:
    if saved["version"] not in (1, _VERSION):
        return (
            f"was written by a newer release of the course, in format {saved['version']}. "
            "To resume it, update the course"
        )
    for name in "seed", "factors":
        if saved[name] != header[name]:
            return f"belongs to another study: it has {name} {saved[name]}, not {header[name]}"
    return None


def _opened_to_append(path: Path) -> BinaryIO:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return path.open("ab")
    except OSError as error:
        raise ValueError(f"{path} cannot be written ({error.strerror}). {_NEW_FILE}") from None


def _write(file: BinaryIO, record: dict[str, Any]) -> None:
    file.write(json.dumps(record).encode("ascii") + b"\n")
    file.flush()
