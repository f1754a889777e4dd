"""The checks that plot functions make on their arguments."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from course._core.inputs import as_domain, as_number


def require_axes(ax: object) -> None:
    if not isinstance(ax, Axes) or ax.name != "rectilinear":
        raise ValueError(
            f"The first argument must be one ordinary set of axes, not {type(ax).__name__}. "
            "Make it with: fig, ax = plt.subplots()"
        )


def require_result(result: object, kind: type, maker: str) -> None:
    if not isinstance(result, kind):
        raise ValueError(f"This plot shows what {maker} returns, not a {type(result).__name__}.")


def require_figure(figure: object) -> None:
    if not isinstance(figure, Figure):
        raise ValueError("The first argument must be an empty figure. Make it with plt.figure().")


def as_limits(limits: Any) -> tuple[float, float]:
    """Return the two finite ends of the range to draw."""
    low, high = as_domain(limits, "limits")
    return as_number(low, "The lower limit"), as_number(high, "The upper limit")
