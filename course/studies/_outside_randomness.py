"""Notice when a user's function takes random numbers from somewhere other than ``rng``.

Each worker gets a copy of any other generator, and the copies all give the same numbers. So the
state of every generator within reach is noted before and after a replication, and compared.
"""

import pickle
import random
from dataclasses import replace
from dis import Instruction
from itertools import islice
from typing import Any

import numpy as np

from course._core.warnings import warn
from course.studies._fingerprint import fingerprint
from course.studies._frames import StudyWarning
from course.studies._reachable import instructions, is_users_function, names_in, reachable
from course.studies._replication import Outcome, Replication, attempt

_WATCHED_REPLICATIONS = 3  # of each condition, because watching takes time
_MOST_OBJECTS = 1000
_IGNORES_RNG = "a generator that it makes itself, and never from rng"

_NUMPY_KINDS = (
    np.random.Generator | np.random.RandomState | np.random.BitGenerator | np.random.SeedSequence
)
# Names in the user's code that show what it does.
_RESEEDING = {"seed", "set_state", "setstate"}
_SPLITTING = {"stream", "substream", "jump", "jumped"}
_DRAWING = {"default_rng", "random", "Random", "RandomState", "rvs", "sample", "resample"}
_DRAWING |= {"simulate", "generators", "variates"}
_NEWER_SCIPY = {"Normal", "Uniform", "Binomial", "Logistic", "Mixture", "make_distribution"}


def attempt_and_watch(replication: Replication) -> tuple[Outcome, set[str] | None]:
    """Run one replication, and name the other sources that it drew from, if it was watched."""
    if replication.number >= _WATCHED_REPLICATIONS:
        return attempt(replication), None

    within_reach = _within_reach(replication)
    steps = []
    for path, thing in within_reach:
        if is_users_function(path, thing):
            steps += instructions(thing.__code__)
    names = names_in(steps)

    generators = {path: thing for path, thing in within_reach if _is_a_generator(thing)}
    generators["NumPy's global generator"] = np.random
    # A Dask worker draws from this module for itself, so it counts only if the user's code has it.
    imports_it = any(step.opname == "IMPORT_NAME" and step.argval == "random" for step in steps)
    if imports_it or any(thing is random for _, thing in within_reach):
        generators["Python's module random"] = random
    before = {path: _state(generator) for path, generator in generators.items()}
    outcome, rng_was_used = _attempt_and_watch_rng(replication)
    moved = {path for path, generator in generators.items() if _state(generator) != before[path]}

    if moved and rng_was_used and _sets_a_varying_seed(steps):
        moved = set()  # As in np.random.seed(rng.integers(2**32)), which is sound.
    # Name the user's variable, and not the place inside it where a library keeps its generator.
    sources = {path.partition(".dist.")[0].partition("._")[0] for path in moved}

    # The remaining sources have no state to watch, because they are made anew in each call.
    has_newer_scipy = any(hasattr(type(thing), "iccdf") for _, thing in within_reach)
    if (has_newer_scipy or names & _NEWER_SCIPY) and _samples_without_rng(steps):
        sources.add("the method sample of a SciPy distribution")
    if isinstance(outcome, str):
        return outcome, sources or None  # It may have failed before its first draw.
    if not sources and not rng_was_used and names & _DRAWING and not names & _SPLITTING:
        sources.add(_IGNORES_RNG)
    return outcome, sources


def warn_of_other_sources(findings: list[set[str]], replications: int) -> None:
    """Give one warning for all that was found in the watched replications."""
    sources = set().union(*findings)
    # One condition may need no random numbers, and so may a study that is not replicated.
    if replications == 1 or not all(_IGNORES_RNG in found for found in findings):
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


def _within_reach(replication: Replication) -> list[tuple[str, Any]]:
    found: list[tuple[str, Any]] = []
    for name, start in [("simulate", replication.simulate), *replication.condition.values.items()]:
        found += islice(reachable(name, start, longest=_MOST_OBJECTS), _MOST_OBJECTS)
    return found


def _attempt_and_watch_rng(replication: Replication) -> tuple[Outcome, bool]:
    """Run one replication, and say whether it used rng. When in doubt, say that it did."""
    unused = []

    def simulate(rng: Any, /, **values: Any) -> Any:
        before = _state(rng)
        result = replication.simulate(rng, **values)
        shows_its_state = isinstance(rng, _NUMPY_KINDS) or hasattr(rng, "state")
        unused.append(shows_its_state and _state(rng) == before)
        return result

    outcome = attempt(replace(replication, simulate=simulate))
    return outcome, not any(unused)


def _is_a_generator(thing: Any) -> bool:
    return isinstance(thing, _NUMPY_KINDS) or callable(getattr(type(thing), "random", None))


def _state(generator: Any) -> Any:
    """Return something that changes whenever a number is drawn from this generator."""
    if generator is np.random:
        return pickle.dumps(np.random.get_state(legacy=False))  # noqa: NPY002
    if isinstance(generator, _NUMPY_KINDS):
        return pickle.dumps(generator)
    if generator is random or type(generator) is random.Random:
        return generator.getstate()
    return fingerprint({"state": getattr(generator, "state", generator)})


def _sets_a_varying_seed(steps: list[Instruction]) -> bool:
    """Say whether the code has a call such as seed(x), where x comes from a local variable."""
    in_the_call = False
    for step in steps:
        if step.opname.startswith("CALL"):
            in_the_call = False
        elif in_the_call and (step.opname.startswith("LOAD_FAST") or step.argval == "rng"):
            return True
        elif names_in([step]) & _RESEEDING:
            in_the_call = True
    return False


def _samples_without_rng(steps: list[Instruction]) -> bool:
    """Say whether the code calls sample, and no call in it is given a generator by keyword."""
    names = names_in(steps)
    if "sample" not in names or names & {"ars", "variates"}:  # Our samplers have that method too.
        return False
    # Python keeps the keywords of a call in a tuple.
    keywords = [step.argval for step in steps if isinstance(step.argval, tuple)]
    return not any("rng" in each or "random_state" in each for each in keywords)
