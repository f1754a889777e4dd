import arch.bootstrap as peer
import numpy as np

from course import bootstrap, processes
from tests.benchmarks.timing import race


def measure():
    x = processes.ARMA([0.7]).simulate(1000, rng=1)

    def ours(kind, *size):
        return lambda: kind(x, *size).estimate(np.mean, 10_000, rng=1).standard_error

    def archs(kind):
        return lambda: kind(10, x, seed=1).apply(np.mean, 10_000).std()

    for name, limit in ("MovingBlock", 1 / 5), ("Stationary", 1 / 2):
        times = race(ours(getattr(bootstrap, name), 10), archs(getattr(peer, f"{name}Bootstrap")))
        yield f"{name}, size 10: a mean's standard error / arch", times, limit
    threshold = ours(bootstrap.Threshold)
    chunk = x.size / len(bootstrap.Threshold(x).chunks)
    for size in chunk, 10:
        times = race(threshold, ours(bootstrap.Stationary, size))
        yield f"Threshold, chunks of {chunk:.1f} / our Stationary, size {size:.1f}", times, 1
