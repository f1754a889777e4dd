"""The checks that plot functions make on their arguments."""

from collections.abc import Iterable, Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from course._core.inputs import as_domain, as_number


def require_axes(ax: object) -> None:
    """Refuse anything but one set of axes, such as an array of them or polar axes."""
    if not isinstance(ax, Axes) or ax.name != "rectilinear":
        raise ValueError(
            f"The first argument must be one ordinary set of axes, not {type(ax).__name__}. "
            "Make it with: fig, ax = plt.subplots()"
        )


def require_figure(figure: object) -> None:
    """Refuse anything but a figure."""
    if not isinstance(figure, Figure):
        raise ValueError("The first argument must be an empty figure. Make it with plt.figure().")


def require_result(result: object, kind: type, maker: str) -> None:
    """Refuse a result of the wrong class. ``maker`` names the function that makes the right one."""
    if not isinstance(result, kind):
        raise ValueError(
            f"This plot shows what {maker} returns, but it was given a value of type "
            f"{type(result).__name__}. Call {maker} first, and pass its result."
        )


def as_items(items: Any, name: str, example: str) -> list[Any]:
    """Return the things to draw as a list.

    A dictionary or a DataFrame is refused, because the things might be its rows or its columns.
    """
    if not isinstance(items, Iterable) or isinstance(items, Mapping) or hasattr(items, "columns"):
        raise ValueError(f"{name} must be a list, not {type(items).__name__}. Try {example}.")
    return list(items)


def as_limits(limits: Any) -> tuple[float, float]:
    """Return the two finite ends of the range to draw."""
    low, high = as_domain(limits, "limits")
    return as_number(low, "The lower limit"), as_number(high, "The upper limit")
