"""A file that keeps a study's finished replications. docs/running-studies.md gives its format."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from course.studies._fingerprint import Digests, changed_variable, differences, digests_of
from course.studies._frames import describe
from course.studies._grid import key_of
from course.studies._replication import Outcome, Outcomes, Replication
from course.studies._rerun import changed_result

_FORMAT = "course-study"
_VERSION = 2
_NEW_FILE = "Give this study a checkpoint file of its own."


@contextmanager
def open_checkpoint(
    checkpoint: str | os.PathLike[str] | None,
    plan: list[Replication],
    seed: int,
    n_jobs: int | None,
    trust: bool,
) -> Iterator[tuple[Outcomes, Callable[[Replication, Outcome], None]]]:
    """Yield the outcomes that are saved already, and a function that saves one more.

    Nothing is written until the file has passed every check.
    """
    if checkpoint is None:
        yield {}, lambda replication, outcome: None
        return

    path = Path(checkpoint).expanduser()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b")
    except OSError as error:
        raise ValueError(f"{path} cannot be written ({error.strerror}). {_NEW_FILE}") from None
    with file:
        factors = sorted(plan[0].condition.labels)
        header = {"format": _FORMAT, "version": _VERSION, "seed": seed, "factors": factors}
        outcomes, saved, size = _read(file, header, {each.condition.key for each in plan})
        digests = digests_of(plan)
        if outcomes and not trust:
            change = changed_variable(plan, saved, digests) or changed_result(
                plan, outcomes, n_jobs
            )
            if change:
                raise ValueError(
                    f"{path} belongs to another study: {change}. {_NEW_FILE} If you are sure that "
                    "the saved results are still right, pass trust_checkpoint=True."
                )

        file.truncate(size)
        if not outcomes:
            _write(file, header)
        # Digests are added for a new file, a new level or a file in format 1. They are not added
        # beside rows that were only trusted, because those may have come from other values.
        added = {name: digests[name] for name in digests if name not in saved}
        if added and not (outcomes and trust):
            _write(file, {"digests": added})
        try:
            yield outcomes, partial(_save, file)
        finally:
            # What the study itself changes, such as a counter or a cache, is not a setting.
            moved = differences(digests, digests_of(plan))
            unmarked = sorted(name for name in moved if saved.get(name, "") is not None)
            if unmarked:
                _write(file, {"digests": dict.fromkeys(unmarked)})


def _read(
    file: BinaryIO, header: dict[str, Any], conditions: set[str]
) -> tuple[Outcomes, Digests, int]:
    """Return the saved outcomes and digests, and the number of bytes that are worth keeping."""
    file.seek(0)
    content = file.read()
    opening = f'{{"format": "{_FORMAT}"'.encode()
    if not opening.startswith(content[: len(opening)]):
        raise ValueError(f"{file.name} is not a study's checkpoint. {_NEW_FILE}")
    *lines, cut_short = content.split(b"\n")  # An interruption may leave a part of a line.

    outcomes: Outcomes = {}
    digests: Digests = {}
    for number, line in enumerate(lines, start=1):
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
            raise ValueError(f"Line {number} of {file.name} is damaged. {remedy}") from None
        if difference:
            raise ValueError(f"{file.name} {difference}. {_NEW_FILE}")
    if not outcomes:
        return {}, {}, 0  # A study that saved nothing begins afresh.
    return outcomes, digests, len(content) - len(cut_short)


def _difference_in_header(saved: dict[str, Any], header: dict[str, Any]) -> str | None:
    if saved["version"] not in (1, _VERSION):
        return f"is in format {saved['version']}. To resume it, get a newer release of the course"
    for name in "seed", "factors":
        if saved[name] != header[name]:
            return f"belongs to another study: it has {name} {saved[name]}, not {header[name]}"
    return None


def _save(file: BinaryIO, replication: Replication, outcome: Outcome) -> None:
    record = {
        "condition": json.loads(replication.condition.key),
        "replication": replication.number,
        "seed": replication.seed,
        "failure" if isinstance(outcome, str) else "rows": outcome,
    }
    _write(file, record)


def _write(file: BinaryIO, record: dict[str, Any]) -> None:
    file.write(json.dumps(record).encode("ascii") + b"\n")
    file.flush()
