"""The check that every plot function makes on its first argument."""

from matplotlib.axes import Axes


def require_axes(ax: object) -> None:
    if not isinstance(ax, Axes) or ax.name != "rectilinear":
        raise ValueError(
            f"The first argument must be one ordinary set of axes, not {type(ax).__name__}. "
            "Make it with: fig, ax = plt.subplots()"
        )
