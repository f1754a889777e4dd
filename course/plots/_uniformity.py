"""Pictures for the tests of uniformity."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course._core.inputs import as_integer, as_uniforms
from course.plots._axes import require_axes, require_result
from course.plots._bars import bars
from course.plots._style import BLUE, PALE, RED
from course.randomness import KolmogorovSmirnov
from course.randomness._chi_square import bin_of


def histogram(ax: Axes, u: ArrayLike, bins: int = 10, label: str = "u") -> None:
    """Count values of [0, 1] in equal bins, over the band where 95% of uniform counts fall."""
    require_axes(ax)
    u, bins = as_uniforms(u), as_integer(bins, "bins", low=2, high=1000)
    counts, mean = np.bincount(bin_of(u, bins), minlength=bins), u.size / bins
    spread = 1.96 * np.sqrt(mean * (1 - 1 / bins))
    ax.axhspan(mean - spread, mean + spread, color=PALE, linewidth=0)
    bars(ax, np.arange(bins) / bins, counts, 1 / bins, BLUE)
    ax.hlines([mean - spread, mean + spread], 0, 1, color="black", linewidth=0.6)
    ax.axhline(mean, color="black", linestyle="--", linewidth=1)
    top = 1.08 * max(counts.max(), mean + spread)
    ax.set(xlim=(0, 1), ylim=(0, top), xticks=[0, 0.5, 1], xlabel=label, ylabel="count")
    ax.locator_params(axis="y", nbins=4, integer=True)


def largest_gap(ax: Axes, result: KolmogorovSmirnov, upto: int | None = None) -> None:
    """Draw a K-S test's staircase on the scale of F, and the largest gap to the diagonal.

    With ``upto``, only that many of the smallest values are looked at.
    """
    require_axes(ax)
    require_result(result, KolmogorovSmirnov, "randomness.kolmogorov_smirnov")
    n, p = result.n, result.probabilities
    upto = n if upto is None else as_integer(upto, "upto", 1, n)
    x, y = np.concatenate([[0], p, [1]]), np.minimum(np.arange(n + 2), n) / n
    ax.plot([0, 1], [0, 1], color="black", linestyle="--", linewidth=1)
    ax.step(x, y, where="post", color=PALE)
    shown = upto + 1 + (upto == n)
    ax.step(x[:shown], y[:shown], where="post", color=BLUE)
    ends = np.column_stack([y[:upto], y[1 : upto + 1]])
    i, side = np.unravel_index(abs(ends - p[:upto, None]).argmax(), ends.shape)
    ax.plot([p[i], p[i]], [p[i], ends[i, side]], color=RED, linewidth=4, solid_capstyle="butt")
    ticks, uniform = [0, 0.5, 1], np.array_equal(p, result.ordered)
    ax.set(xlim=(0, 1), ylim=(0, 1.02), xticks=ticks, yticks=ticks)
    ax.set(xlabel="x" if uniform else "F(x)", ylabel="share of values ≤ x")
