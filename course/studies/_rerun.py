"""The second check on a checkpoint: a few saved replications are run again, and must agree."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from statistics import median_low
from typing import Any, TypeAlias

from course._core.warnings import warn
from course.studies._frames import StudyWarning, describe
from course.studies._reachable import instructions, is_users_function, names_in, reachable
from course.studies._replication import Outcome, Outcomes, Replication, attempt
from course.studies._workers import on_workers

Place: TypeAlias = tuple[int, str]  # the number of a row, and the name of a result in it
Results: TypeAlias = dict[Place, Any]

_NAMES: Place = -1, "results"  # This place lists the names of the results, or holds the error.
_MOST_RUNS = 3
_CLOCK_TICK = 0.05  # in seconds, and longer than one tick of any system's clock
_CLOCKS = {"time", "perf_counter", "process_time", "monotonic", "default_timer", "now"}
_WAIT_FOR_TICKS = 1  # in seconds
# A difference is rounding if it is this small beside the value, or beside the result's spread.
_ROUNDING_OF_VALUE = 1e-11
_ROUNDING_OF_SPREAD = 1e-7


def changed_result(plan: list[Replication], saved: Outcomes, n_jobs: int | None) -> str | None:
    """Run a few saved replications again, and describe a result that has changed, if one has."""
    # A failure is not run again, because its cause (a missing file, say) may have passed.
    succeeded = [each for each in plan if isinstance(saved.get(each.key), list)]
    old = {each.key: _results(saved[each.key]) for each in succeeded}
    chosen = []
    spreads = {}
    for condition, members in groupby(succeeded, lambda each: each.condition.key):
        group = list(members)
        results = [old[each.key] for each in group]
        first_last_and_unusual = {0, len(group) - 1, _most_unusual(results)}
        chosen += [group[i] for i in sorted(first_last_and_unusual)]
        spreads[condition] = {place: _spread(results, place) for place in set().union(*results)}

    # A replication that disagrees is run again, to see whether its fresh runs differ from each
    # other as well. A result that does so, such as a timing, is left out of the comparison.
    latest: dict[tuple[str, int], Results] = {}
    unrepeatable: set[Place] = set()
    for _ in _tries(plan[0]):
        changes = {}
        for each, outcome in on_workers(attempt, chosen, n_jobs):
            new = _results(outcome)
            earlier = latest.get(each.key, {})
            latest[each.key] = new
            for place, before in old[each.key].items():
                after = new.get(place)
                if place != _NAMES and place in earlier and not _agree(earlier[place], after):
                    unrepeatable.add(place)
                spread = spreads[each.condition.key][place]
                if place not in unrepeatable and not _agree(before, after, spread):
                    changes[each.key] = (
                        f"replication {each.number} of {describe(each.condition.labels)} gives "
                        f"{place[1]} = {after!r} when it is run again, but the file has "
                        f"{place[1]} = {before!r}"
                    )
                    break
        chosen = [each for each in chosen if each.key in changes]
        if not chosen:
            _warn_if_nothing_was_compared(list(latest.values()), unrepeatable)
            return None
    return changes[chosen[0].key]


def _tries(replication: Replication) -> Iterator[None]:
    """Yield once for each time that a replication which disagrees may be run."""
    start = time.monotonic()
    for _ in range(_MOST_RUNS):
        yield
        time.sleep(_CLOCK_TICK)  # A result that is the time of day must be seen to move.
    # A coarse clock, as on Windows, times most short runs as 0 and a few as one tick. It takes
    # many runs to see that such a timing varies.
    if _reads_a_clock(replication):
        while time.monotonic() - start < _WAIT_FOR_TICKS:
            yield


def _reads_a_clock(replication: Replication) -> bool:
    names = set()
    for path, thing in reachable("simulate", replication.simulate):
        if is_users_function(path, thing):
            names |= names_in(instructions(thing.__code__))
    return any(name.removesuffix("_ns") in _CLOCKS for name in names)


def _results(outcome: Outcome) -> Results:
    """Return all of a replication's results in one dictionary."""
    if isinstance(outcome, str):
        return {_NAMES: outcome}
    results: Results = {_NAMES: str([sorted(row) for row in outcome])}
    for i, row in enumerate(outcome):
        for name, value in row.items():
            results[i, name] = value if value == value else None  # NaN is a missing value too.
    return results


def _most_unusual(group: list[Results]) -> int:
    """Find the replication whose values occur least often. It may show a rare event."""
    counts = Counter(pair for results in group for pair in results.items())
    totals = [sum(counts[pair] for pair in results.items()) for results in group]
    return totals.index(min(totals))


def _spread(group: list[Results], place: Place) -> float:
    """Return one result's median absolute deviation, which one wild value cannot inflate."""
    column = [results.get(place) for results in group]
    values = [value for value in column if isinstance(value, float) and math.isfinite(value)]
    centre = median_low(values or [0])
    return median_low([abs(value - centre) for value in values] or [0])


def _agree(a: Any, b: Any, spread: float = 0) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=_ROUNDING_OF_VALUE, abs_tol=_ROUNDING_OF_SPREAD * spread)
    return bool(a == b)


def _warn_if_nothing_was_compared(runs: list[Results], unrepeatable: set[Place]) -> None:
    numbers = {place for run in runs for place in run if isinstance(run[place], int | float)}
    if unrepeatable and numbers <= unrepeatable:
        names = sorted({name for _, name in unrepeatable})
        warn(
            f"The saved results could not be checked by running them again, because {names} "
            "differ from run to run even with the same seed. That is natural for a timing. For "
            "any other result, make simulate take all of its random numbers from rng.",
            StudyWarning,
        )
