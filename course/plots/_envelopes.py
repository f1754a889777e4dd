"""Pictures of an adaptive sampler's envelope."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from course import ars
from course._core.inputs import Floats, as_option
from course.ars._target import as_target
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
    """Draw a target (solid), an envelope (dashed), its squeeze (dotted) and its support points.

    ``shown`` is a sampler's ``.envelope``, or one of its steps, whose candidate is then marked.
    ``scale`` is "log" or "density". Densities are divided by the target's peak. Where the
    envelope is under the target, the gap is shaded.
    """
    require_axes(ax)
    step = shown if isinstance(shown, ars.Step) else None
    hull = step.envelope if step else shown
    require_result(hull, ars.Envelope, "a sampler's .envelope or .steps")
    logged = as_option(scale, "scale", ("log", "density")) == "log"
    low, high = as_limits(limits)
    sides = hull.edges + 1e-9 * (high - low) * np.array([[-1], [1]])  # envelopes can jump
    x = np.union1d(np.linspace(low, high, 400), sides)
    x = x[(max(low, hull.edges[0]) < x) & (x < min(high, hull.edges[-1]))]
    if not x.size:
        raise ValueError(f"The target has no mass between {low:g} and {high:g}. Move the limits.")
    curve = as_target(target)._curve
    y, upper, lower = curve(x, forgive=True), hull.upper(x), hull.lower(x)
    peak = float(np.nanmax(y))

    def height(values: Any) -> Floats:
        return values if logged else np.exp(np.minimum(values - peak, 10))

    ax.plot(x, height(y), color="black", linewidth=1.4, label="target")
    ax.plot(x, height(upper), "--", color=RED, label="envelope")
    if (lower > -np.inf).any():
        ax.plot(x, height(lower), ":", color=GREEN, label="squeeze")
    if (dips := upper < y - 1e-3).any():
        ax.fill_between(x, height(upper), height(y), where=dips, color=PURPLE, alpha=0.4, lw=0)
    support = hull.support[(low <= hull.support) & (hull.support <= high)]
    ax.plot(support, height(curve(support)), "o", color="black", markersize=4)
    if logged:
        bottom, top = max(np.nanmin(y) - 1, peak - 9), peak + np.clip(upper.max() - peak, 0.6, 5)
    else:
        bottom, top = 0.0, np.clip(height(upper).max(), 1, 2.5)
    if step:
        marker, colour = MARKS[step.verdict]
        ax.axvline(step.x, color=colour, linewidth=0.8)
        place = np.clip(step.x, low, high), np.clip(height(step.log_height), bottom, top)
        ax.plot(*place, marker, color=colour, markersize=10, clip_on=False, zorder=5)
    ax.set(xlim=(low, high), ylim=(bottom, top + 0.06 * (top - bottom)), xlabel="x")
    ax.set_ylabel("log-density" if logged else "density / peak")
