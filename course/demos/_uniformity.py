"""Chapter 03's demos: the chi-square test's bins, the K-S test's gap, and many p-values."""

import warnings
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import generators, plots, randomness
from course._core.inputs import Floats
from course._core.report import counted, show_p
from course._core.tails import chi_square_tail
from course.demos._controls import Choice, Slider, Stepper
from course.demos._demo import Demo, panel, two_panels
from course.plots._bars import bars
from course.plots._style import GREY, RED

_TILT = Slider("tilt", "tilt", 0.0, low=0, high=1, step=0.05)
_SAMPLE = Slider("seed", "sample", 1, low=1, high=50)
_BLOCKS = 200
_SUSPECTS: dict[str, Any] = {
    "tilted by 0.1": lambda n: _tilted(n, 0.1, seed=2),
    "period 1,024": lambda n: generators.LCG(141, 1, 1024, seed=1).random(n),
    "RANDU": lambda n: generators.RANDU().random(n),
}


def _tilted(n: int, tilt: float, seed: int) -> Floats:
    """Return n uniforms that are pushed towards 0, unless the tilt is 0."""
    return np.random.default_rng(seed).random(n) ** (1 + tilt)


def chi_square(**start: Any) -> Demo:
    """Show a histogram of uniforms, beside each bin's term in the chi-square statistic.

    The term of a bin with the observed count O and the expected count E is::

        (O - E)² / E

    A term is coloured when it is above 4. See chapter 03.

    Parameters
    ----------
    **start
        Starting values for any of these controls:

        - ``n``: the number of values, which is 50, 200, 500, 2000 or 10000.
        - ``bins``: the number of bins, from 2 to 100.
        - ``tilt``: the size of a fault, from 0 to 1. Each uniform is raised to the power 1 + tilt,
          which pushes it towards 0.
        - ``seed``: the number of the sample, from 1 to 50.

    Returns
    -------
    Demo
        End a notebook cell with it to show the picture and its controls.

    Examples
    --------
    >>> from course import demos
    >>> demos.chi_square(tilt=0.2).settings
    {'n': 500, 'bins': 10, 'tilt': 0.2, 'seed': 1}
    """
    controls = [
        Choice("n", "values n", 500, (50, 200, 500, 2000, 10_000)),
        Slider("bins", "bins", 10, low=2, high=100),
        _TILT,
        _SAMPLE,
    ]
    return Demo("the chi-square test, bin by bin", _draw_chi_square, controls, **start)


def _draw_chi_square(figure: Figure, n: int, bins: int, tilt: float, seed: int) -> None:
    u = _tilted(n, tilt, seed)
    with warnings.catch_warnings(action="ignore", category=randomness.ApproximationWarning):
        test = randomness.chi_square(u, bins)
    headline = f"X² = {test.statistic:.1f} with {counted(test.df, 'degree')} of freedom, "
    headline += f"so p {show_p(test.pvalue, '= ')}."
    if test.cautions:
        headline += f"\nThis p-value is rough, because each expected count is only {n / bins:.2g}."
    left, right = two_panels(figure, headline)
    plots.histogram(left, u, bins)
    terms = test.contributions
    bars(right, (np.arange(bins) + 0.5) / bins, terms, 1 / bins, np.where(terms > 4, RED, GREY))
    right.set(xlim=(0, 1), xticks=[0, 0.5, 1], xlabel="u")
    right.set(ylim=(0, max(6, 1.05 * terms.max())), ylabel="(O − E)² / E")


def largest_gap(**start: Any) -> Demo:
    """Step through the Kolmogorov-Smirnov (K-S) test of uniformity, one sorted value at a time.

    The i-th smallest value x is compared with the top and with the bottom of its step::

        above = i / n - x,    below = x - (i - 1) / n

    The largest of all these gaps is the statistic D. See chapter 03.

    Parameters
    ----------
    **start
        Starting values for any of these controls:

        - ``n``: the number of values, from 1 to 200.
        - ``tilt``: the size of a fault, from 0 to 1. Each uniform is raised to the power 1 + tilt,
          which pushes it towards 0.
        - ``seed``: the number of the sample, from 1 to 50.
        - ``step``: the number of values examined so far, from 1 to n.

    Returns
    -------
    Demo
        End a notebook cell with it to show the picture and its controls.

    Examples
    --------
    >>> from course import demos
    >>> demos.largest_gap(n=40).settings
    {'n': 40, 'tilt': 0.0, 'seed': 1, 'step': 40}
    """
    controls = [
        Slider("n", "values n", 10, low=1, high=200),
        _TILT,
        _SAMPLE,
        Stepper("step", "look at", 200, low=1, high=lambda settings: settings["n"]),
    ]
    return Demo("the K-S test's largest gap", _draw_largest_gap, controls, **start)


def _draw_largest_gap(figure: Figure, n: int, tilt: float, seed: int, step: int) -> None:
    test = randomness.kolmogorov_smirnov(_tilted(n, tilt, seed))
    plots.largest_gap(panel(figure, right=0.51, top=0.96), test, upto=step)
    x = test.ordered[:step]
    i = np.arange(1, step + 1)
    above, below = i / n - x, x - (i - 1) / n
    arithmetic = (
        f"Sorted value {step} of {n} is {x[-1]:.3f}.\n"
        f"Gap above: {step}/{n} − {x[-1]:.3f} = {above[-1]:z.3f}\n"
        f"Gap below: {x[-1]:.3f} − {step - 1}/{n} = {below[-1]:z.3f}\n\n"
        f"So far, D+ = {above.max():z.3f} and D− = {below.max():z.3f}."
    )
    figure.text(0.56, 0.93, arithmetic, va="top", size=12, linespacing=1.8)
    if step == n:
        verdict = f"D = {test.statistic:.3f}, so p {show_p(test.pvalue, '= ')}."
        figure.text(0.56, 0.25, verdict, size=14, color=RED)


def pvalues(**start: Any) -> Demo:
    """Show the p-values of chi-square tests on 200 blocks, for a good generator and a faulty one.

    Under the null hypothesis the p-values are uniform, so their histogram is flat. A fault that is
    too weak for one test to detect can still change the shape of the histogram. See chapter 03.

    Parameters
    ----------
    **start
        Starting values for any of these controls:

        - ``suspect``: the generator on the right, which is ``"tilted by 0.1"``, ``"period 1,024"``
          or ``"RANDU"``.
        - ``n``: the number of values in each block, from 100 to 3000.

    Returns
    -------
    Demo
        End a notebook cell with it to show the picture and its controls.

    Examples
    --------
    >>> from course import demos
    >>> demos.pvalues(suspect="RANDU").settings
    {'suspect': 'RANDU', 'n': 500}
    """
    controls = [
        Choice("suspect", "generator", "tilted by 0.1", tuple(_SUSPECTS)),
        Slider("n", "block length", 500, low=100, high=3000, step=50),
    ]
    return Demo("the p-values of many blocks", _draw_pvalues, controls, **start)


def _draw_pvalues(figure: Figure, suspect: str, n: int) -> None:
    streams = {"PCG64": _tilted(n * _BLOCKS, 0, seed=1), suspect: _SUSPECTS[suspect](n * _BLOCKS)}
    headline = f"Each of {_BLOCKS} blocks of {n:,} values gets a chi-square test with 10 bins."
    for ax, (name, u) in zip(two_panels(figure, headline), streams.items(), strict=True):
        # This is much quicker than calling randomness.chi_square for each block.
        bin_numbers = (10 * u).astype(int).reshape(_BLOCKS, n)
        observed = np.array([np.bincount(block, minlength=10) for block in bin_numbers])
        statistics = np.sum((observed - n / 10) ** 2, axis=1) / (n / 10)
        p = np.array([chi_square_tail(statistic, df=9) for statistic in statistics])
        plots.histogram(ax, p, label="p-value")
        ax.set_title(f"{name}: {np.mean(p < 0.05):.0%} below 0.05", y=1)
