"""Notice when a user's function takes random numbers from somewhere other than ``rng``.

Each worker gets a copy of any other generator, and the copies all give the same numbers. So the
state of every generator within reach is noted before and after a replication, and compared.
"""

import pickle
import random
from collections.abc import Iterator
from dataclasses import replace
from dis import Instruction
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from course._core.warnings import warn
from course.studies._fingerprint import fingerprint
from course.studies._frames import StudyWarning
from course.studies._reachable import instructions, is_users_function, names_in, reachable
from course.studies._replication import Outcome, Replication, attempt
from course.studies._workers import on_workers
from course.variates import Rejection

# Watching takes time, so it has limits.
_WATCHED_PER_CONDITION = 3
_MOST_WATCHED = 100
_MOST_OBJECTS = 1000

_IGNORES_RNG = "a new generator in each call, and never from rng"
_NUMPY_KINDS = (
    np.random.Generator | np.random.RandomState | np.random.BitGenerator | np.random.SeedSequence
)
# Names in the user's code that show that it draws random numbers, or that it works on a copy of rng
_DRAWING = {"default_rng", "random", "Random", "RandomState", "rvs", "sample", "resample"}
_DRAWING |= {"simulate", "generators", "variates"}
_COPYING = {"deepcopy", "bit_generator", "stream", "substream", "jump", "jumped"}


def run_on_workers_and_watch(
    replications: list[Replication], n_jobs: int | None
) -> Iterator[tuple[Replication, Outcome]]:
    """Yield each replication with its outcome. At the end, warn of any other source of numbers."""
    # The seeds are hashes, so this order takes the conditions of a large study at random.
    earliest = sorted((each.number, each.seed) for each in replications)
    conditions = {each.condition.key for each in replications}
    count = min(_WATCHED_PER_CONDITION * len(conditions), _MOST_WATCHED)
    watched = {seed for _, seed in earliest[:count]}

    findings = []
    for each, (outcome, found) in on_workers(partial(_watch, watched), replications, n_jobs):
        if each.seed in watched and not isinstance(outcome, str):
            findings.append(found)
        yield each, outcome

    sources = set().union(*findings)
    # One condition may need no random numbers, and so may a study that is not replicated.
    is_replicated = any(each.number > 0 for each in replications)
    if not is_replicated or not all(_IGNORES_RNG in found for found in findings):
        sources.discard(_IGNORES_RNG)
    if sources:
        warn(
            f"simulate takes random numbers from {' and from '.join(sorted(sources)[:3])}. So the "
            "study's seed does not decide its results, and different replications may get the "
            "same numbers, above all with several workers. Take every random number from rng, "
            "the first argument of simulate: write rng.normal(), dist.rvs(random_state=rng), "
            "dist.sample(rng=rng), or rng=rng in a call to this library. Set no seed of your own.",
            StudyWarning,
        )


def _watch(watched: set[int], replication: Replication) -> tuple[Outcome, set[str]]:
    """Run one replication. If its seed is in ``watched``, name the other sources that it used."""
    if replication.seed not in watched:
        return attempt(replication), set()

    things: list[tuple[str, Any]] = []
    for name, start in [("simulate", replication.simulate), *replication.condition.values.items()]:
        things += islice(reachable(name, start, longest=_MOST_OBJECTS), _MOST_OBJECTS)
    steps = []
    for path, thing in things:
        if is_users_function(path, thing):
            steps += instructions(thing.__code__)

    generators = {path: thing for path, thing in things if _is_a_generator(thing)}
    numpys_own = np.random.get_bit_generator()  # type: ignore[attr-defined, unused-ignore]
    generators["NumPy's global generator"] = numpys_own
    # A Dask worker draws from this module for itself, so it counts only if the user's code has it.
    imports_it = any(step.opname == "IMPORT_NAME" and step.argval == "random" for step in steps)
    if imports_it or any(thing is random for _, thing in things):
        generators["Python's module random"] = random
    before = {path: _state(generator) for path, generator in generators.items()}

    def make_and_watch_rng(seed: int) -> Any:
        rng = replication.generator(seed)
        if isinstance(rng, _NUMPY_KINDS) or hasattr(rng, "state"):
            generators["<rng>"] = rng
            before["<rng>"] = _state(rng)
        return rng

    outcome = attempt(replace(replication, generator=make_and_watch_rng))
    idle = {path for path, generator in generators.items() if _state(generator) == before[path]}
    used = generators.keys() - idle - {"<rng>"}
    if "<rng>" not in idle and _sets_a_varying_seed(steps):
        # np.random.seed(rng.integers(2**32)) is sound. But a Generator cannot be given a new seed.
        used = {path for path in used if isinstance(generators[path], np.random.Generator)}

    # A generator that is made anew in each call has no state to watch, but it leaves rng idle.
    names = names_in(steps)
    if not used and "<rng>" in idle and names & _DRAWING and not names & _COPYING:
        return outcome, {_IGNORES_RNG}
    # Name the user's variable, and not the place inside it where a library keeps its generator.
    return outcome, {path.partition(".dist.")[0].partition("._")[0] for path in used}


def _is_a_generator(thing: Any) -> bool:
    if isinstance(thing, _NUMPY_KINDS | Rejection):
        return True
    return callable(getattr(type(thing), "random", None))


def _state(generator: Any) -> Any:
    """Return something that changes whenever a number is drawn from this generator."""
    if isinstance(generator, _NUMPY_KINDS):
        return pickle.dumps(generator)
    if generator is random or type(generator) is random.Random:
        return generator.getstate()
    if isinstance(generator, Rejection):  # It draws in batches, so its own rng is often idle.
        return generator.trials
    return fingerprint({"state": getattr(generator, "state", generator)})


def _sets_a_varying_seed(steps: list[Instruction]) -> bool:
    """Say whether the code has a call such as seed(x), where x comes from a local variable."""
    in_the_call = False
    for step in steps:
        if step.opname.startswith("CALL"):
            in_the_call = False
        elif in_the_call and (step.opname.startswith("LOAD_FAST") or step.argval == "rng"):
            return True
        elif names_in([step]) & {"seed", "set_state", "setstate"}:
            in_the_call = True
    return False
