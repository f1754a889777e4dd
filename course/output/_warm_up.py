"""How much of the start of a run to throw away."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer
from course._core.report import Layout, Report
from course._core.series import as_varying, standardised
from course.output._arguments import as_runs
from course.output._means import batched


def welch(runs: Any, window: int = 0) -> Floats:
    """The curve for Welch's plot: the mean over runs, smoothed over ``window`` on either side.

    Near the start the window shrinks to fit. The last ``window`` values are left out.
    """
    table = as_runs(runs)
    window = as_integer(window, "window", 0, (table.shape[1] - 1) // 2)
    z, centre, unit = standardised((table / len(table)).sum(axis=0))
    totals, time = np.append(0, z.cumsum()), np.arange(z.size - window)
    reach = np.minimum(time, window)
    return centre + unit * (totals[time + reach + 1] - totals[time - reach]) / (2 * reach + 1)


@dataclass(frozen=True, repr=False, eq=False)
class WarmUp(Report):
    """Drop the first ``cut`` values. ``errors`` holds the naive standard error for all ``cuts``.

    It has not ``settled`` if the best cut is nearly half of the run, which is then too short.
    The start is ``unusual`` if it lies outside the range of all that is kept. If it is not, the cut
    probably removes an ordinary peak, and makes the mean worse.
    """

    cut: int
    settled: bool
    unusual: bool
    cuts: Any
    errors: Floats

    def _layout(self) -> Layout:
        notes = []
        if not self.settled:
            notes.append(
                "That is about half, so the run may never have settled. Make a longer one."
            )
        if self.cut and not self.unusual:
            notes.append("But the start is within the range of the rest, so a cut may do harm.")
        return Layout(f"MSER: drop the first {self.cut:,} values", notes=notes)


def mser(x: ArrayLike, size: int = 5) -> WarmUp:
    """White's rule: cut where the rest has the least naive standard error, within the first half.

    It works on the means of batches of ``size``. It finds a start that is plainly *unusual*, and
    often cuts nothing from a queue that starts empty.
    """
    z, _, unit = standardised(as_varying(x, at_least=10 * as_integer(size, "size", low=1)))
    means = batched(z, size)
    half = means.size // 2
    backwards = (means - means[half:].mean())[::-1]
    counts = np.arange(1, means.size + 1)
    squares = np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / counts
    errors = unit * (np.sqrt(squares.clip(0)) / counts)[::-1][: half + 1]
    cuts = z.size % size + size * np.arange(half + 1)
    cuts[0] = 0
    best = int(errors.argmin())
    unusual = not means[best:].min() <= means[0] <= means[best:].max()
    return WarmUp(int(cuts[best]), best < 0.9 * half, bool(unusual), cuts, errors)
