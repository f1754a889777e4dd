"""Bars drawn as one collection, which is many times as fast as ``ax.bar``."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection


def bars(ax: Axes, lefts: Any, tops: Any, width: float, colours: Any, bottoms: Any = 0) -> None:
    gap = 0.06 * width if len(lefts) <= 60 else 0  # finer gaps would only shimmer
    left, top, bottom = np.broadcast_arrays(np.asarray(lefts) + gap, tops, bottoms)
    right = left + width - 2 * gap
    corners = np.array([(left, bottom), (left, top), (right, top), (right, bottom)])
    ax.add_collection(
        PolyCollection(list(corners.transpose(2, 0, 1)), facecolors=colours, antialiased=gap > 0)
    )
    ax.autoscale_view()
