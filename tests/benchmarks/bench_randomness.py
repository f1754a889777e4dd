import numpy as np
from scipy import stats
from statsmodels.sandbox.stats.runs import runstest_1samp

from course import randomness
from tests.benchmarks.timing import race

RIVALS = {
    "chi-square": (
        lambda u: randomness.chi_square(u, 100),
        lambda u: stats.chisquare(np.histogram(u, 100, (0, 1))[0]),
    ),
    "K-S": (randomness.kolmogorov_smirnov, lambda u: stats.kstest(u, "uniform")),
    "runs": (randomness.runs_above_below, lambda u: runstest_1samp(u, "median", correction=False)),
}


def measure():
    large = np.random.default_rng(1).random(10**7)
    small = large[: 10**6].copy()
    for name, (ours, peer) in RIVALS.items():
        times = race(lambda f=ours: f(small), lambda f=peer: f(small))
        yield f"{name} on 10^6 values / SciPy or statsmodels", times, 1.2
    for name, (ours, _) in RIVALS.items():
        # Ten separate pieces, so that both sides read their data from memory and not from cache.
        times = race(lambda f=ours: f(large), lambda f=ours: [f(u) for u in large.reshape(10, -1)])
        yield f"{name} on 10^7 values / on ten times 10^6", times, round(7 / 6, 2)
