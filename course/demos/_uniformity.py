"""Chapter 03's demos: the chi-square test's bins, the K-S test's gap, and many p-values."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import generators, plots, randomness
from course._core.inputs import Floats
from course._core.report import show_p
from course._core.tails import chi_square_tail
from course.demos._controls import Choice, Slider, Stepper
from course.demos._demo import Demo, two_panels
from course.plots._bars import bars
from course.plots._style import GREY, RED

_TILT = Slider("tilt", "tilt", 0.0, 0, 1, 0.05)
_SAMPLE = Slider("seed", "sample", 1, 1, 50)
_BLOCKS = 200
_SUSPECTS: dict[str, Callable[[int], Floats]] = {
    "tilted by 0.1": lambda n: _tilted(n, 0.1, seed=2),
    "period 1,024": lambda n: generators.LCG(141, 1, 1024, seed=1).random(n),
    "RANDU": lambda n: generators.RANDU().random(n),
}


def chi_square(**start: Any) -> Demo:
    """A histogram beside each bin's contribution. Settings: ``n``, ``bins``, ``tilt``, ``seed``."""
    sizes = 50, 200, 500, 2000, 10_000
    controls = [
        Choice("n", "values n", 500, sizes),
        Slider("bins", "bins", 10, 2, 100),
        _TILT,
        _SAMPLE,
    ]
    return Demo("the chi-square test, bin by bin", _draw_chi_square, controls, **start)


def largest_gap(**start: Any) -> Demo:
    """Step through the K-S test. Settings: ``n``, ``tilt``, ``seed`` and ``step``."""
    controls = [
        Slider("n", "values n", 10, 1, 200),
        _TILT,
        _SAMPLE,
        Stepper("step", "look at", 200, 1, lambda s: s["n"]),
    ]
    return Demo("the K-S test's largest gap", _draw_largest_gap, controls, **start)


def pvalues(**start: Any) -> Demo:
    """Chi-square p-values of 200 blocks, for PCG64 and a suspect. Settings: ``suspect``, ``n``."""
    controls = [
        Choice("suspect", "suspect", "tilted by 0.1", tuple(_SUSPECTS)),
        Slider("n", "block length", 500, 100, 3000, 50),
    ]
    return Demo("the p-values of many blocks", _draw_pvalues, controls, **start)


def _tilted(n: int, tilt: float, seed: int) -> Floats:
    return np.random.default_rng(seed).random(n) ** (1 + tilt)


def _draw_chi_square(figure: Figure, n: int, bins: int, tilt: float, seed: int) -> None:
    u = _tilted(n, tilt, seed)
    with warnings.catch_warnings(action="ignore", category=randomness.ApproximationWarning):
        test = randomness.chi_square(u, bins)
    rough = f"\n(only rough: each bin expects {n / bins:.2g})" if test.cautions else ""
    headline = f"X² = {test.statistic:.1f} on {test.df} df,  p {show_p(test.pvalue, '= ')}{rough}"
    left, right = two_panels(figure, headline)
    plots.histogram(left, u, bins)
    parts = test.contributions
    bars(right, np.arange(bins) / bins, parts, 1 / bins, np.where(parts > 4, RED, GREY))
    right.set(xlim=(0, 1), ylim=(0, max(6, 1.05 * parts.max())), xticks=[0, 0.5, 1])
    right.set(xlabel="u", ylabel="(O − E)² / E")
    right.locator_params(axis="y", nbins=3)


def _draw_largest_gap(figure: Figure, n: int, tilt: float, seed: int, step: int) -> None:
    test = randomness.kolmogorov_smirnov(_tilted(n, tilt, seed))
    plots.largest_gap(figure.add_axes((0.09, 0.14, 0.42, 0.82)), test, upto=step)
    x, i = test.ordered[:step], np.arange(1, step + 1)
    above, below = i / n - x, x - (i - 1) / n
    lines = [
        f"Value {step} of {n} is {x[-1]:.3f}",
        f"above: {step}/{n} − {x[-1]:.3f} = {above[-1]:z.3f}",
        f"below: {x[-1]:.3f} − {step - 1}/{n} = {below[-1]:z.3f}",
        "",
        f"So far D+ = {above.max():z.3f}, D− = {below.max():z.3f}",
    ]
    figure.text(0.56, 0.93, "\n".join(lines), va="top", size=12, linespacing=1.8)
    if step == n:
        verdict = f"D = {test.statistic:.3f},  p {show_p(test.pvalue, '= ')}"
        figure.text(0.56, 0.25, verdict, size=14, color=RED)


def _draw_pvalues(figure: Figure, suspect: str, n: int) -> None:
    streams = {"PCG64": _tilted(n * _BLOCKS, 0, seed=1), suspect: _SUSPECTS[suspect](n * _BLOCKS)}
    panels = two_panels(
        figure, f"Chi-square tests with 10 bins on {_BLOCKS} blocks of {n:,} values"
    )
    for ax, (name, u) in zip(panels, streams.items(), strict=True):
        # All the blocks' tests at once, which is much quicker than 200 calls of chi_square.
        cells = (10 * u).astype(int).reshape(_BLOCKS, n) + 10 * np.arange(_BLOCKS)[:, None]
        counts = np.bincount(cells.ravel(), minlength=10 * _BLOCKS).reshape(_BLOCKS, 10)
        p = np.array([chi_square_tail(x2, 9) for x2 in 100 * counts.var(axis=1) / n])
        plots.histogram(ax, p, label="p-value")
        ax.set_title(f"{name}: {np.mean(p < 0.05):.0%} below 0.05", y=1)
