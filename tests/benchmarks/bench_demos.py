import io
from statistics import median

import numpy as np
from matplotlib.figure import Figure

from tests.benchmarks.timing import race
from tests.demos.extremes import DEMOS, one_at_a_time

X = np.random.default_rng(1).normal(size=1000)


def plain_figure():
    figure = Figure(figsize=(8, 3.8), dpi=100)
    left, right = figure.subplots(1, 2)
    left.plot(X)
    right.hist(X, bins=20)
    for ax in left, right:
        ax.set(xlabel="x", ylabel="y")
    figure.savefig(io.BytesIO(), format="png")


def measure():
    for make in DEMOS:
        demo = make()
        times = [
            race(lambda s=settings, d=demo: d._live_picture(**s), plain_figure, rounds=3)
            for settings in one_at_a_time(make)
        ]
        ours, peer = [t[0] for t in times], median(t[1] for t in times)
        yield f"redraw {make.__name__}, median / two plain panels", (median(ours), peer), 1
        yield f"redraw {make.__name__}, worst / two plain panels", (max(ours), peer), 3
