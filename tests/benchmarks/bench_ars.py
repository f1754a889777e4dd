import math

import numpy as np
from scipy.stats.sampling import TransformedDensityRejection

from course import ars
from course.papers import adaptive_rejection as paper
from tests.benchmarks.timing import race

N = 10**6


class Normal:
    def pdf(self, x):
        return math.exp(-x * x / 2)

    def dpdf(self, x):
        return -x * math.exp(-x * x / 2)


class Skewed:
    def pdf(self, x):
        return x**4 * math.exp(-x / 2)

    def dpdf(self, x):
        return (4 - x / 2) * x**3 * math.exp(-x / 2)


PEERS = {"normal": (Normal(), None), "skewed": (Skewed(), (1, 30))}
STARTS = {"normal": [-1, 1], "skewed": [4, 14]}


def measure():
    rng = np.random.default_rng(1)

    def ours(name, n):
        target = paper.TARGETS[name]
        parts = target.logpdf, target.domain, target.derivative
        return lambda: ars.ARS(ars.Target(*parts), rng=rng).sample(n)

    def without_survey(name):
        target = paper.TARGETS[name]
        parts = target.logpdf, target.domain, target.derivative
        return lambda: ars.ARS(ars.Target(*parts), STARTS[name], rng, survey=False).sample(1)

    def scipys(name, n):
        law, domain = PEERS[name]
        return lambda: TransformedDensityRejection(law, c=0, domain=domain, random_state=rng).rvs(n)

    def on_two_modes(method):
        return lambda: paper.sampler(method, "two modes", rng).sample(N)

    for name in PEERS:
        yield f"ARS, 10^6 from {name} / SciPy's TDR", race(ours(name, N), scipys(name, N)), 1.5
    for name in PEERS:
        times = race(ours(name, 1), scipys(name, 1), rounds=201)
        yield f"a new ARS and one draw from {name} / SciPy's TDR", times, 5
    for name in PEERS:
        times = race(without_survey(name), scipys(name, 1), rounds=201)
        yield f"the same with survey=False, from {name} / SciPy's TDR", times, 1
    for method in "ESARS", "CCARS-M", "CCARS-A", "GARS", "ARMS", "IA2RMS":
        times = race(on_two_modes(method), ours("skewed", N))
        limit = math.inf if method.endswith("RMS") else 3
        yield f"{method}, 10^6 from two modes / ARS from skewed", times, limit
