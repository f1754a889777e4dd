"""Seeded calls from every topic. Only released names are used, so the release can run them too."""

import inspect
import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from course import (
    ars,
    bootstrap,
    checks,
    generators,
    output,
    processes,
    randomness,
    studies,
    variates,
)

U = np.random.default_rng(1).random(3000)
X = processes.ARMA([0.6], mean=5).simulate(600, rng=2)
RUNS = np.random.default_rng(3).normal(size=(6, 40))
SHARES = [0.1, 0.2, 0.3, 0.4]


def normal(x):
    return -(x**2) / 2


def wells(x):
    return -((x**2 - 4) ** 2) / 8


def study_table():
    rng = np.random.default_rng(4)
    rows = [
        {"method": method, "n": n, "replication": k, "y": rng.normal(i + n / 10, 1 + i)}
        for i, method in enumerate("ABC")
        for n in (10, 20)
        for k in range(30)
    ]
    return pd.DataFrame(rows)


def model(**options):
    return studies.fit(study_table(), "y", "method", ["n"], **options)


def estimate(rng, n):
    return {"estimate": float(rng.random(n).mean())}


SAMPLERS = {
    "ARS": lambda: ars.ARS(normal, rng=1),
    "ARS from given points": lambda: ars.ARS(
        ars.Target(normal, derivative=np.negative), [-1, 1], 1
    ),
    "ARS with chords": lambda: ars.ARS(stats.gamma(3), [1, 2, 6], rng=1, tangents=False),
    "ARMS": lambda: ars.ARMS(wells, [-3, -1, 0, 1, 3], rng=1),
    "IA2RMS": lambda: ars.IA2RMS(wells, [-3, -1, 0, 1, 3], rng=1),
    "ESARS": lambda: ars.ESARS(wells, rng=1),
    "ESARS with heavy tails": lambda: ars.ESARS(stats.t(3), rng=1),
    "CCARS-M": lambda: ars.CCARS.minimal(wells, rng=1),
    "CCARS-A": lambda: ars.CCARS.additive([lambda x: -(x**4) / 8, lambda x: x**2], (-6, 6), rng=1),
    "GARS": lambda: ars.GARS([ars.Term(lambda t: t**2 / 8, lambda x: x**2 - 4)], rng=1),
}
SCHEMES = {
    "IID": lambda: bootstrap.IID(X),
    "MovingBlock": lambda: bootstrap.MovingBlock(X, 7),
    "CircularBlock": lambda: bootstrap.CircularBlock(X),
    "Stationary": lambda: bootstrap.Stationary(X, 7),
    "Threshold": lambda: bootstrap.Threshold(X, size=2),
    "overlapping Threshold": lambda: bootstrap.Threshold(X, "median", 2, overlapping=True),
    "ThresholdRuns": lambda: bootstrap.ThresholdRuns(X),
}
MODELS = [
    *({"covariance": kind} for kind in ("classical", "HC0", "HC1", "HC2", "HC3", "jackknife")),
    *(
        {"covariance": kind, "cluster": "replication"}
        for kind in ("HC1", "HC2", "HC3", "jackknife")
    ),
    *({"terms": terms} for terms in ("main", "stepwise", "backward")),
]

# What these calls return can be pickled, and the release's pickles are stored.
PICKLED = {
    "LCG": lambda: generators.LCG(5, 3, 2**40, seed=3),
    "MRG32k3a": lambda: generators.MRG32k3a().stream(2).substream(1),
    "named generator": lambda: generators.RANDU,
    "full_period": lambda: generators.full_period(3, 1, 8),
    "cycle": lambda: generators.cycle(6, 2, 360, 1),
    "spectral_test": lambda: generators.spectral_test(16807, 2**31 - 1, 3),
    "chi_square": lambda: randomness.chi_square(U),
    "chi_square_counts": lambda: randomness.chi_square_counts([12, 18, 33, 37], [10, 20, 30, 40]),
    "kolmogorov_smirnov": lambda: randomness.kolmogorov_smirnov(X, stats.norm(5, 1.25)),
    "runs_above_below": lambda: randomness.runs_above_below(U[:30], exact=True),
    "runs_up_down": lambda: randomness.runs_up_down(U, rng=1),
    "run_lengths": lambda: randomness.run_lengths(U, rng=1),
    "autocorrelation": lambda: randomness.autocorrelation(X, 2),
    "ljung_box": lambda: randomness.ljung_box(U),
    "serial": lambda: randomness.serial(U),
    "gap": lambda: randomness.gap(U),
    "second_level": lambda: randomness.second_level(U, randomness.kolmogorov_smirnov, 30, 1),
    "battery": lambda: randomness.battery(U, rng=1),
    "Trial": lambda: list(
        variates.Rejection(stats.beta(2, 2), stats.uniform(), 1.5, rng=1).steps(2)
    ),
    **{f"steps of {name}": lambda f=f: list(f().steps(2))[-1] for name, f in SAMPLERS.items()},
    **SCHEMES,
    "estimate": lambda: bootstrap.Stationary(X, 5).estimate(np.mean, 200, 1),
    "tune": lambda: bootstrap.tune(X, rng=1, count=10),
    "assess": lambda: bootstrap.assess(X, bootstrap.Threshold(X).resample(20, 1)),
    "lineup": lambda: bootstrap.lineup(X, rng=1),
    "turing_score": lambda: bootstrap.turing_score(7, 20),
    "ARMA": lambda: processes.ARMA([0.5], [0.25]),
    "Queue": lambda: processes.Queue(0.5),
    "Tandem": lambda: processes.Tandem(),
    "TimeShared": lambda: processes.TimeShared(),
    "naive": lambda: output.naive(X),
    "replications": lambda: output.replications(RUNS, warm_up=5),
    "batch_means": lambda: output.batch_means(X, 7),
    "overlapping_batch_means": lambda: output.overlapping_batch_means(X),
    "threshold_bootstrap": lambda: output.threshold_bootstrap(X, count=100, rng=1),
    "mser": lambda: output.mser(X + 9 * 0.9 ** np.arange(X.size)),
    "fit_arma": lambda: output.fit_arma(X),
    "bss": lambda: output.bss(X),
    "sequential": lambda: output.sequential(processes.ARMA([0.5]).run(1), half_width=0.1),
    **{f"fit with {options}": lambda options=options: model(**options) for options in MODELS},
    "levene": lambda: model().levene(),
    "breusch_pagan": lambda: model().breusch_pagan(),
}
EXAMPLES = PICKLED | {
    **{
        f"uniforms of {name}": lambda g=g: g(seed=1).random(50_000)
        for name, g in generators.NAMED.items()
    },
    "jump": lambda: generators.MINSTD(1).jump(10**12),
    "correlogram": lambda: randomness.correlogram(X, 150),
    "inversion": lambda: variates.inversion(stats.expon(), 50, 1),
    "discrete_inversion": lambda: variates.discrete_inversion(SHARES, 50, [1, 2, 5, 9], 1),
    "numerical_inversion": lambda: variates.numerical_inversion(stats.norm(), 20, rng=1),
    "composition": lambda: variates.composition([0.3, 0.7], [stats.norm(), stats.expon()], 50, 1),
    "Alias": lambda: variates.Alias(SHARES, rng=1).sample(50),
    "Rejection": lambda: variates.Rejection(stats.beta(2, 2), stats.uniform(), 1.5, rng=1).sample(
        50
    ),
    "box_muller": lambda: variates.box_muller(51, 1),
    "polar": lambda: variates.polar(51, 1),
    **{f"sample of {name}": lambda f=f: drawn(f()) for name, f in SAMPLERS.items()},
    "block_length": lambda: [bootstrap.block_length(X), bootstrap.block_length(X, True)],
    "distance": lambda: bootstrap.distance(X[:300], X[300:]),
    **{
        f"run of process {i}": lambda p=p: processes.get(p).simulate(300, 1)
        for i, p in enumerate(processes.OUTPUT_TESTS)
    },
    "welch": lambda: output.welch(RUNS, 3),
    "batched_arma": lambda: output.batched_arma(processes.ARMA([0.5], [0.25]), 4),
    "run": lambda: studies.run(estimate, {"n": [2, 9]}, 3, seed=5, progress=False),
    "run with an LCG": lambda: studies.run(
        estimate, {"n": [2]}, 3, generator=generators.MINSTD, progress=False
    ),
    "summarise": lambda: studies.summarise(study_table(), ["method", "n"], 2, "y"),
    "max_t": lambda: studies.max_t([[1, 0.5], [0.5, 1]]),
    "mystery": lambda: checks.mystery("A", 100),
}


def drawn(sampler):
    values = sampler.sample(300)
    return [values, sampler.evaluations, sampler.acceptance_rate, sampler.support]


def result_of(name):
    with warnings.catch_warnings(action="ignore"):
        return EXAMPLES[name]()


def view(thing):
    """Everything that a program can read from a result, as plain data."""
    if isinstance(thing, pd.DataFrame | pd.Series):
        return view(thing.to_dict("list") if thing.ndim == 2 else thing.tolist())
    if isinstance(thing, np.ndarray | np.generic):
        return view(thing.tolist())
    if isinstance(thing, list | tuple):
        step = 1 + len(thing) // 12  # A dozen values from along a long list stand for it.
        return [len(thing), *map(view, thing[::step])]
    if isinstance(thing, Mapping):
        return {str(key): view(value) for key, value in thing.items()}
    if not type(thing).__module__.startswith("course."):
        return thing
    members = {name: getattr(thing, name) for name in dir(thing) if not name.startswith("_")}
    members = {name: value for name, value in members.items() if not inspect.isroutine(value)}
    with warnings.catch_warnings(action="ignore"):
        return view(members | _answers(thing))


def _answers(thing):
    """What the main methods of a result give."""
    if isinstance(thing, studies.Model):
        return {
            "compare": thing.compare({"n": 20}),
            "means": thing.means({"n": 10}),
            "best": thing.best({"n": 10}),
            "levene": thing.levene(),
            "breusch_pagan": thing.breusch_pagan(),
            "other covariance": thing.with_covariance("HC2").compare({"n": 10}, "none"),
        }
    if isinstance(thing, ars.Envelope):
        x = np.array([0.5, 1.5])
        return {"upper": thing.upper(x), "lower": thing.lower(x), "quantile": thing.quantile(x / 2)}
    if isinstance(thing, bootstrap.Scheme):
        return {"resample": thing.resample(2, 1)}
    if isinstance(thing, processes.Process):
        return {"simulate": thing.simulate(20, 1)}
    if isinstance(thing, generators.LCG | generators.MRG32k3a):
        return {"random": thing.random(3)}
    if isinstance(thing, randomness.Result):
        return {"randomised_pvalue": thing.randomised_pvalue(1)}
    return {}
