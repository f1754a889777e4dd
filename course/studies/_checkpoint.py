"""A study's finished replications on disk, one JSON line each. docs/studies.md has the format."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from course.studies._fingerprint import fingerprint
from course.studies._frames import describe
from course.studies._grid import Condition, key_of

Outcome: TypeAlias = list[dict[str, Any]] | str  # a replication's rows, or why it failed
Done: TypeAlias = dict[tuple[str, int], Outcome]  # by a condition's key, and the replication
Save: TypeAlias = Callable[[Condition, int, int, Outcome], None]

_FORMAT, _VERSION = "course-study", 1
_SETTINGS = "seed", "factors"
_TRUST = "If that alters no result, pass trust_checkpoint=True"
_NEW_FILE = "Give this study a checkpoint file of its own."


@contextmanager
def opened(
    path: Path, study: dict[str, Any], grid: list[Condition], trust: bool
) -> Iterator[tuple[Done, Save]]:
    """Yield what is done already, and a function that records one more replication.

    With ``trust``, digests are not compared.
    """
    header = _line({"format": _FORMAT, "version": _VERSION, **study})
    values = {condition.key: fingerprint(sorted(condition.values.items())) for condition in grid}
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b")
    except OSError as error:
        raise ValueError(f"{path} cannot be written ({error.strerror}). {_NEW_FILE}") from None
    with file:
        file.seek(0)
        content = file.read()
        if header.startswith(content):  # new, or killed while the header was being written
            file.write(header[len(content) :])
            content = header
        first, *lines, unfinished = (content + b"\n" * (b"\n" not in content)).split(b"\n")
        _require_same_study(
            path, first, {k: v for k, v in study.items() if not trust or k in _SETTINGS}
        )
        done = _read(path, lines, values, trust)
        file.truncate(len(content) - len(unfinished))  # a line that was cut short is done again

        def save(condition: Condition, replication: int, seed: int, outcome: Outcome) -> None:
            record = {
                "condition": json.loads(condition.key),
                "values": values[condition.key],
                "replication": replication,
                "seed": seed,
                "failure" if isinstance(outcome, str) else "rows": outcome,
            }
            file.write(_line(record))
            file.flush()

        yield done, save


def _line(record: dict[str, Any]) -> bytes:
    return json.dumps(record).encode("ascii") + b"\n"


def _require_same_study(path: Path, line: bytes, study: dict[str, Any]) -> None:
    try:
        header = json.loads(line)
        ours = header["format"] == _FORMAT
    except (ValueError, LookupError, TypeError):
        ours = False
    if not ours:
        raise ValueError(f"{path} is not a study's checkpoint, and was left alone. {_NEW_FILE}")
    if header.get("version") != _VERSION:
        raise ValueError(f"{path} was written by a newer release of the course. Update the course.")
    for name, value in study.items():
        if header.get(name) != value:
            what = f"{name} (its code, or something that it uses) has changed. {_TRUST}"
            if name in _SETTINGS:
                what = f"it has {name} {header.get(name)}, not {value}"
            raise ValueError(f"{path} belongs to another study: {what}. {_NEW_FILE}")


def _read(path: Path, lines: list[bytes], values: dict[str, str], trust: bool) -> Done:
    done: Done = {}
    for number, line in enumerate(lines, 2):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            key, digest = key_of(record["condition"]), record["values"]
            done[key, record["replication"]] = record.get("failure") or record["rows"]
        except (ValueError, LookupError, TypeError, AttributeError):
            raise ValueError(
                f"Line {number} of {path} is damaged. Delete that line, and it will be run again."
            ) from None
        if key not in values or not (trust or values[key] == digest):
            what = f"has other values here. {_TRUST}" if key in values else "is not in this one"
            raise ValueError(
                f"{path} belongs to another study: its condition {describe(record['condition'])} "
                f"{what}. {_NEW_FILE}"
            )
    return done
