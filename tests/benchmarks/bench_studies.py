import numpy as np
import pandas as pd

from course import studies
from tests.benchmarks.timing import race
from tests.studies.by_refitting import step_by_refitting


def busy(rng, n):
    return {"total": sum(i * i % 7 for i in range(n))}


def uniform(rng, n):
    return {"u": rng.random()}


def measure():
    rng, shape = np.random.default_rng(1), (6, 2, 2, 2, 2)
    table = pd.DataFrame(np.indices((*shape, 50)).reshape(6, -1).T, columns=list("mabcdk"))
    table["y"] = np.repeat(0.3 * rng.normal(size=shape), 50) + rng.normal(size=4800)
    times = race(
        lambda: studies.fit(table, "y", "m", list("abcd"), "stepwise"),
        lambda: step_by_refitting(table, "y", list("mabcd"), "stepwise"),
        rounds=3,
    )
    yield "stepwise on 4,800 rows / refitting in statsmodels", times, 1 / 5

    def study(n_jobs):
        return lambda: studies.run(busy, {"n": [200_000]}, 300, n_jobs=n_jobs, progress=False)

    yield "a CPU-bound study, two workers / one", race(study(2), study(1), rounds=3), 1 / 1.6

    def quick_study(levels, replications):
        return lambda: studies.run(uniform, {"n": range(levels)}, replications, progress=False)

    times = race(quick_study(1000, 3), quick_study(3, 1000), rounds=5)
    yield "1,000 conditions by 3 replications / 3 by 1,000", times, 2
