"""The course's look: Okabe and Ito's colours, which colour-blind readers can tell apart."""

from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler

BLUE, RED, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, GREY, PALE = "#CC79A7", "#56B4E9", "#555555", "#DDDDDD"
COLOURS = np.array([BLUE, ORANGE, GREEN, PURPLE, SKY, RED])  # for things drawn side by side

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, PURPLE, ORANGE, SKY]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 12,
    "figure.constrained_layout.use": True,
    "figure.dpi": 100,
    "figure.facecolor": "white",
    "figure.figsize": (8, 3.4),
    "font.size": 11,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "savefig.bbox": "standard",
}


def use_style() -> None:
    """Give all later matplotlib figures the course's colours and sizes.

    Call it once, at the top of a notebook, as chapter 00 does. The colours are those of Okabe and
    Ito, which colour-blind readers can tell apart.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import plots
    >>> with plt.rc_context():  # The earlier style comes back at the end of this block.
    ...     plots.use_style()
    ...     print(plt.rcParams["font.size"])
    11.0
    """
    mpl.rcParams.update(STYLE)
