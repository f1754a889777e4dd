"""Our runs of Chun's experiments, and of his three open problems. All are at the 90% level."""

import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from course import output, processes
from course._core.inputs import Floats
from course._core.series import standardised
from course.output import _bss
from course.output._fit import MODELS

LEVEL, LENGTHS = 0.9, (512, 1024, 2048, 8192)
RULES = {f"{rule} {a:.2f}": (rule, a) for rule in ("first", "min") for a in (0.3, 0.05, 0.01, 0)}
_VARIANTS: dict[str, dict[str, Any]] = {
    "as in the paper": {"guard": False},
    "guarded": {},
    "fine sizes": {"sizes": "fine"},
    "down": {"direction": "down", "guard": False},
    "down, guarded": {"direction": "down"},
}
_Rows = list[dict[str, Any]]


def _score(make: Callable[[], output.Interval], truth: float) -> dict[str, Any]:
    """A run with no interval has ``failed``, and takes no part in the other measures."""
    try:
        with warnings.catch_warnings(action="ignore", category=output.OutputWarning):
            found = make()
    except output.NoBatchSize:
        return {"failed": True, "coverage": np.nan, "half_width": np.nan}
    score = {
        "failed": False,
        "coverage": float(found.covers(truth)),
        "half_width": found.half_width,
    }
    return score | ({"fits": len(found.search)} if isinstance(found, output.BSS) else {})


def _tables(rng: np.random.Generator, process: int) -> _Rows:
    source = processes.get(process)
    x = source.simulate(LENGTHS[-1], rng)
    methods: dict[str, Any] = {
        "BSS": partial(output.bss, guard=False),
        "BM": partial(output.batch_means, batches=4),
    }
    return [
        {"n": n, "method": name} | _score(partial(method, x[:n], level=LEVEL), source.mean)
        for n, (name, method) in product(LENGTHS, methods.items())
    ]


def _twenty(rng: np.random.Generator, process: int) -> _Rows:
    """Twenty batches, as chapter 11 advises, on the same runs as the tables."""
    source = processes.get(process)
    x = source.simulate(LENGTHS[-1], rng)
    return [
        {"n": n} | _score(partial(output.batch_means, x[:n], 20, LEVEL), source.mean)
        for n in LENGTHS
    ]


def _variants(rng: np.random.Generator, process: int) -> _Rows:
    source = processes.get(process)
    x = source.simulate(LENGTHS[-1], rng)
    return [
        {"n": n, "method": name}
        | _score(partial(output.bss, x[:n], level=LEVEL, **options), source.mean)
        for n, (name, options) in product((1024, 8192), _VARIANTS.items())
    ]


def _sensitivity(rng: np.random.Generator, process: int) -> _Rows:
    source, rows = processes.get(process), list[dict[str, Any]]()
    x = source.simulate(LENGTHS[-1], rng)
    for n, model in product(LENGTHS, MODELS):
        scaled, sizes = standardised(x[:n]), _bss.sizes_for("doubling", n)
        search = [_bss.examine(scaled, m, MODELS[model], LEVEL, guard=False) for m in sizes]
        for name, rule in RULES.items():
            labels = {"n": n, "model": model, "rule": name}
            rows.append(labels | _score(partial(_bss.choose, search, *rule), source.mean))
    return rows


def _sequential(rng: np.random.Generator, process: int) -> dict[str, Any]:
    source, goal = processes.get(process), dict[str, Any](relative=0.075)
    if isinstance(source, processes.ARMA):
        goal = {"half_width": 0.075 * source.variance**0.5}
    with warnings.catch_warnings(action="ignore", category=output.OutputWarning):
        found = output.sequential(source.run(rng), level=LEVEL, **goal)
    return {"coverage": found.covers(source.mean), "length": found.n, "reached": found.reached}


def _goals(rng: np.random.Generator, goal: float) -> _Rows:
    """The sequential procedure, beside stopping at the first interval that is short enough."""
    queue = processes.Queue(0.9)
    with warnings.catch_warnings(action="ignore", category=output.OutputWarning):
        found = output.sequential(queue.run(rng), relative=goal, level=LEVEL)
    short = (look for look in found.looks if look[1].half_width <= goal * look[1].mean)
    stops = {"first short look": next(short, found.looks[-1]), "sequential": found.looks[-1]}
    return [
        {
            "rule": rule,
            "coverage": last.covers(queue.mean),
            "close": abs(last.mean - queue.mean) <= goal * last.mean,
            "length": n,
        }
        for rule, (n, last, _) in stops.items()
    ]


def _stationary_ar3(rng: np.random.Generator) -> Floats:
    """Uniform over the stationary region, by rejection from a box that holds it."""
    while True:
        ar = rng.uniform([-3, -3, -1], [3, 1, 1])
        if abs(np.roots([1, *-ar])).max() < 1 - 1e-6:
            return ar


def _dominance(rng: np.random.Generator, over: tuple[int, ...]) -> _Rows:
    process, rows = processes.ARMA(_stationary_ar3(rng)), list[dict[str, Any]]()
    for size in 1, 2, 4, 8, 16, 32, 64:
        means = output.batched_arma(process, size)
        for name, terms in ("ar", means.ar), ("ma", means.ma):
            for k, limit in product(range(1, len(terms)), over):
                wins = abs(terms[0]) > limit * abs(terms[k]) or not terms[k]
                rows.append(
                    {"ratio": f"{name}1/{name}{k + 1}", "limit": limit, "size": size, "ours": wins}
                )
    return rows


_ALL = {"process": list(range(1, 16))}
# For each: the function, its conditions, the numbers that label a row, and a full run's size.
EXPERIMENTS: dict[str, tuple[Callable[..., Any], dict[str, Any], list[str], int]] = {
    "dominance": (_dominance, {"over": {"10 and 20": (10, 20)}}, ["limit", "size"], 2000),
    "sensitivity": (_sensitivity, {"process": list(range(1, 11))}, ["process", "n"], 400),
    "tables": (_tables, _ALL, ["process", "n"], 2000),
    "twenty": (_twenty, _ALL, ["process", "n"], 2000),
    "variants": (_variants, _ALL, ["process", "n"], 500),
    "sequential": (_sequential, _ALL, ["process"], 1000),
    "goals": (_goals, {"goal": [0.4, 0.2, 0.1]}, ["goal"], 1000),
}
