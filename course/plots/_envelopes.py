"""Pictures of an adaptive sampler's envelope."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from course import ars
from course._core.functions import OnArrays
from course._core.inputs import Floats, as_option
from course.plots._axes import as_limits, require_axes, require_result
from course.plots._style import BLUE, GREEN, PURPLE, RED

MARKS = {
    "squeezed": ("^", GREEN),
    "accepted": ("o", BLUE),
    "rejected": ("X", RED),
    "stayed": ("s", PURPLE),
}


def envelope(
    ax: Axes, shown: Any, target: Any, limits: tuple[float, float], scale: str = "log"
) -> None:
    """Draw a target (solid), its envelope (dashed), its squeeze (dotted) and the support points.

    Wherever the envelope lies under the target, the gap between them is shaded, and a legend calls
    it "envelope too low". See chapter 06.

    Parameters
    ----------
    ax : Axes
        The axes to draw on.
    shown : Envelope or Step
        A sampler's ``.envelope``, or one of its steps. The candidate of a step is marked too.
    target : Target, callable or SciPy distribution
        The distribution that the sampler draws from, such as the sampler's ``.target``.
    limits : (float, float)
        The range of x to draw.
    scale : {"log", "density"}
        Whether to draw log-densities, or densities divided by the height of the target's peak.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from course import ars, plots
    >>> sampler = ars.ARS(lambda x: -x * x / 2, start=[-1, 1])
    >>> ax = Figure().add_subplot()
    >>> plots.envelope(ax, sampler.envelope, sampler.target, limits=(-3, 3))
    >>> ax.get_legend_handles_labels()[1]
    ['target', 'envelope', 'squeeze']
    """
    require_axes(ax)
    step = shown if isinstance(shown, ars.Step) else None
    hull = step.envelope if step else shown
    require_result(hull, ars.Envelope, "a sampler's .envelope or .steps")
    on_log_scale = as_option(scale, "scale", ("log", "density")) == "log"
    low, high = as_limits(limits)
    if not isinstance(target, ars.Target):
        target = ars.Target(target)
    logpdf = OnArrays(target.logpdf, "logpdf")

    # An envelope can jump, so the grid has a point on each side of every edge.
    nudge = 1e-9 * (high - low)
    x = np.union1d(np.linspace(low, high, 400), [hull.edges - nudge, hull.edges + nudge])
    x = x[(max(low, hull.edges[0]) < x) & (x < min(high, hull.edges[-1]))]
    if not x.size:
        raise ValueError(f"The target has no mass between {low:g} and {high:g}. Move the limits.")
    h = logpdf(x, forgive=True)
    h = np.where(h < np.inf, h, np.nan)  # A formula may overflow where there is no mass.
    upper, lower = hull.upper(x), hull.lower(x)
    peak = float(np.nanmax(h))

    def height(values: Any) -> Floats:
        return values if on_log_scale else np.exp(np.minimum(values - peak, 10))

    ax.plot(x, height(h), color="black", linewidth=1.4, label="target")
    ax.plot(x, height(upper), "--", color=RED, label="envelope")
    if (lower > -np.inf).any():
        ax.plot(x, height(lower), ":", color=GREEN, label="squeeze")
    dips = upper < h - 1e-3
    if dips.any():
        shading = ax.fill_between(x, height(upper), height(h), where=dips, label="envelope too low")
        shading.set(color=PURPLE, alpha=0.4, linewidth=0)
    support = hull.support[(low <= hull.support) & (hull.support <= high)]
    ax.plot(support, height(logpdf(support, forgive=True)), "o", color="black", markersize=4)

    if on_log_scale:
        bottom = max(np.nanmin(h) - 1, peak - 9)
        top = peak + np.clip(upper.max() - peak, 0.6, 5)
    else:
        bottom = 0.0
        top = np.clip(height(upper).max(), 1, 2.5)
    if step:
        marker, colour = MARKS[step.verdict]
        ax.axvline(step.x, color=colour, linewidth=0.8)
        place = np.clip(step.x, low, high), np.clip(height(step.log_height), bottom, top)
        ax.plot(*place, marker, color=colour, markersize=10, clip_on=False, zorder=5)
    ax.set(xlim=(low, high), ylim=(bottom, top + 0.06 * (top - bottom)), xlabel="x")
    ax.set_ylabel("log-density" if on_log_scale else "density / peak")
