"""The checks that plot functions make on their arguments."""

from matplotlib.axes import Axes


def require_axes(ax: object) -> None:
    if not isinstance(ax, Axes) or ax.name != "rectilinear":
        raise ValueError(
            f"The first argument must be one ordinary set of axes, not {type(ax).__name__}. "
            "Make it with: fig, ax = plt.subplots()"
        )


def require_result(result: object, kind: type, maker: str) -> None:
    if not isinstance(result, kind):
        raise ValueError(f"This plot shows what {maker} returns, not a {type(result).__name__}.")
