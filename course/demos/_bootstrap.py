"""Chapter 09's demos: splicing a resample, and what the threshold keeps."""

import warnings
from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import bootstrap, plots, processes, randomness
from course._core.correlation import correlograms
from course._core.inputs import Floats
from course.demos._controls import Choice, Slider, Stepper
from course.demos._demo import Demo, two_panels, write_headline
from course.plots._bars import bars
from course.plots._style import COLOURS, PALE, RED, SKY

_SCHEMES = {
    "IID": bootstrap.IID,
    "moving block": lambda x: bootstrap.MovingBlock(x, 8),
    "circular block": lambda x: bootstrap.CircularBlock(x, 8),
    "stationary": lambda x: bootstrap.Stationary(x, 8),
    "threshold": bootstrap.Threshold,
}
_SHORT = 60


def splice(**start: Any) -> Demo:
    """Build a resample piece by piece. Settings: ``scheme``, ``seed`` and ``step``."""
    controls = [
        Choice("scheme", "scheme", "moving block", tuple(_SCHEMES)),
        Slider("seed", "resample", 1, 1, 20),
        Stepper("step", "piece", 3, 1, lambda s: len(_spliced(s["scheme"], s["seed"])[1])),
    ]
    return Demo("a resample, piece by piece", _draw_splice, controls, **start)


def threshold(**start: Any) -> Demo:
    """See which correlograms survive. Settings: ``process``, ``threshold`` and ``size``."""
    controls = [
        Choice("process", "process", "AR(1) +0.9", processes.BOOTSTRAP_TESTS),
        Slider("threshold", "threshold, in sd", 0.0, -3, 3, 0.1),
        Slider("size", "size", 1, 1, 20),
    ]
    return Demo("the threshold and the size", _draw_threshold, controls, **start)


@cache
def _trace(name: str, n: int, seed: int = 1) -> Floats:
    return processes.get(name).simulate(n, seed)


def _spliced(scheme: str, seed: int) -> tuple[Floats, list[tuple[int, int]]]:
    x = _trace("AR(1) +0.8", _SHORT, 3)
    with warnings.catch_warnings(action="ignore", category=bootstrap.BootstrapWarning):
        return x - x.mean(), _SCHEMES[scheme](x).steps(seed)


def _draw_splice(figure: Figure, scheme: str, seed: int, step: int) -> None:
    x, steps = _spliced(scheme, seed)
    places = [np.arange(start, start + length) % x.size for start, length in steps[:step]]
    last, filled = places[-1], sum(map(len, places))
    headline = (
        f"Piece {step}:  length {last.size}, from time {last[0] + 1}.  {filled} of {x.size} filled"
    )
    write_headline(figure, headline)
    above, below = (
        figure.add_axes((0.09, 0.55, 0.88, 0.32)),
        figure.add_axes((0.09, 0.14, 0.88, 0.32)),
    )
    shades = np.full(x.size, PALE)
    shades[last] = COLOURS[(step - 1) % COLOURS.size]
    bars(above, np.arange(x.size) + 0.5, x, 1, shades)
    above.axhline(0, color="black", linewidth=0.8)
    plots.pieces(below, [x[place] for place in places])
    for ax, name in (above, "trace"), (below, "resample"):
        ax.set(
            xlim=(0, x.size + 1), ylim=1.1 * np.array([x.min(), x.max()]), ylabel=name, yticks=[0]
        )
    above.set_xticks([])
    below.set_xticks([1, 20, 40, 60])


def _draw_threshold(figure: Figure, process: str, threshold: float, size: int) -> None:
    x = _trace(process, 1000)
    level = x.mean() + threshold * x.std()
    with warnings.catch_warnings(action="ignore", category=bootstrap.BootstrapWarning):
        scheme = bootstrap.Threshold(x, level, size)
    chunks, r = scheme.chunks, correlograms(scheme.resample(40, rng=1), 20)
    pieces = int(np.ceil(len(chunks) / size))
    headline = f"1,000 values make {len(chunks)} chunks, and {pieces} pieces"
    left, right = two_panels(
        figure, f"{headline}\nbars: the trace.  Dots: 40 resamples, with their range"
    )
    owner = np.repeat(np.arange(len(chunks)) // size, [chunk.size for chunk in chunks])[:120]
    bars(left, np.arange(120) + 0.5, x[:120], 1, COLOURS[owner % COLOURS.size], level)
    left.axhline(level, color="black", linewidth=0.8)
    left.set(xlim=(0, 121), xlabel="time (the first 120)", ylabel="value")
    lags = np.arange(1, 21)
    bars(right, lags - 0.4, randomness.correlogram(x), 0.8, SKY)
    right.vlines(lags, r.min(axis=0), r.max(axis=0), color=RED, linewidth=1)
    right.plot(lags, r.mean(axis=0), "o", color=RED, markersize=4)
    right.set(xlabel="lag", ylabel="autocorrelation", xticks=[1, 10, 20])
    left.locator_params(nbins=3)
    right.locator_params(axis="y", nbins=3)
