"""The second check on a checkpoint: a few saved replications are run again, and must agree."""

import math
import time
from collections import Counter, defaultdict
from statistics import median_low
from typing import Any, TypeAlias

from course._core.warnings import warn
from course.studies._frames import StudyWarning, describe
from course.studies._replication import Outcome, Outcomes, Replication, attempt
from course.studies._workers import on_workers

Place: TypeAlias = tuple[int, str]  # the number of a row, and the name of a result in it
Results: TypeAlias = dict[Place, Any]

_NAMES: Place = -1, ""  # This place lists the names of the results, or holds the error.
_MOST_RUNS = 3
_CLOCK_TICK = 0.05  # in seconds, and longer than one tick of any system's clock
# A difference is rounding if it is this small beside the value, or beside the result's spread.
_ROUNDING_OF_VALUE = 1e-11
_ROUNDING_OF_SPREAD = 1e-7


def first_disagreement(plan: list[Replication], saved: Outcomes, n_jobs: int | None) -> str | None:
    """Run a few saved replications again, and describe a result that has changed, if one has."""
    by_condition = defaultdict(list)
    old = {}
    for each in plan:
        # A failure is not run again, because its cause (a missing file, say) may have passed.
        if isinstance(saved.get(each.key), list):
            by_condition[each.condition.key].append(each)
            old[each.key] = _results(saved[each.key])
    suspects = []
    spreads = {}
    for condition, group in by_condition.items():
        results = [old[each.key] for each in group]
        first_last_and_unusual = {0, len(group) - 1, _most_unusual(results)}
        suspects += [group[i] for i in sorted(first_last_and_unusual)]
        spreads[condition] = _spreads(results)

    new: dict[tuple[str, int], Results] = {}
    unrepeatable: set[Place] = set()
    for _ in range(_MOST_RUNS):
        for each, outcome in on_workers(attempt, suspects, n_jobs):
            fresh = _results(outcome)
            for place, earlier in new.get(each.key, {}).items():
                if place != _NAMES and place in fresh and not _agree(earlier, fresh[place]):
                    unrepeatable.add(place)  # It differs between fresh runs, as a timing does.
            new[each.key] = fresh

        changes = {}
        for each in suspects:
            for place, before in old[each.key].items():
                after = new[each.key].get(place)
                spread = spreads[each.condition.key].get(place, 0)
                if place not in unrepeatable and not _agree(before, after, spread):
                    changes[each.key] = _describe_change(each, place, before, after)
                    break
        if not changes:
            _warn_if_nothing_was_compared(list(old.values()), unrepeatable)
            return None
        suspects = [each for each in suspects if each.key in changes]
        time.sleep(_CLOCK_TICK)  # A result that is the time of day must be seen to move.
    return changes[suspects[0].key]


def _results(outcome: Outcome) -> Results:
    """Return all of a replication's results in one dictionary."""
    if isinstance(outcome, str):
        return {_NAMES: f"the error {outcome}"}
    results: Results = {_NAMES: f"the results {[sorted(row) for row in outcome]}"}
    for i, row in enumerate(outcome):
        for name, value in row.items():
            results[i, name] = value if value == value else None  # NaN is a missing value too.
    return results


def _describe_change(replication: Replication, place: Place, before: Any, after: Any) -> str:
    if place != _NAMES:
        before, after = f"{place[1]} = {before!r}", f"{place[1]} = {after!r}"
    return (
        f"replication {replication.number} of {describe(replication.condition.labels)} gives "
        f"{after} when it is run again, but the file has {before}"
    )


def _most_unusual(group: list[Results]) -> int:
    """Find the replication whose values occur least often. It may show a rare event."""
    counts = Counter(pair for results in group for pair in results.items())
    totals = [sum(counts[pair] for pair in results.items()) for results in group]
    return totals.index(min(totals))


def _spreads(group: list[Results]) -> dict[Place, float]:
    """Return each result's median absolute deviation, which one wild value cannot inflate."""
    columns = defaultdict(list)
    for results in group:
        for place, value in results.items():
            if isinstance(value, float) and math.isfinite(value):
                columns[place].append(value)
    spreads = {}
    for place, values in columns.items():
        centre = median_low(values)
        spreads[place] = median_low(abs(value - centre) for value in values)
    return spreads


def _agree(a: Any, b: Any, spread: float = 0) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=_ROUNDING_OF_VALUE, abs_tol=_ROUNDING_OF_SPREAD * spread)
    return bool(a == b)


def _warn_if_nothing_was_compared(saved: list[Results], unrepeatable: set[Place]) -> None:
    for results in saved:
        for place, value in results.items():
            if isinstance(value, int | float) and place not in unrepeatable:
                return
    if unrepeatable:
        names = sorted({name for _, name in unrepeatable})
        warn(
            f"The saved results could not be checked by running them again, because {names} "
            "differ from run to run even with the same seed. That is natural for a timing. For "
            "any other result, make simulate take all of its random numbers from rng.",
            StudyWarning,
        )
