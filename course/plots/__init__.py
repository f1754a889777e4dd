"""The figures of the lectures.

Each function draws on the axes, or the figure, that you give it as its first argument. You can
then change the title, the labels or the limits with matplotlib's own methods.

The examples end with ``plt.close(fig)``. In a notebook, leave that line out to see the figure.
"""

from course.plots._envelopes import envelope
from course.plots._independence import correlogram, run_counts, runs
from course.plots._lattices import cube, lattice, pairs
from course.plots._output import coverage
from course.plots._periods import bits, clock, period_map
from course.plots._resamples import lineup, pieces
from course.plots._studies import intervals, residuals, study_boxes, study_intervals
from course.plots._style import use_style
from course.plots._uniformity import histogram, largest_gap
from course.plots._variates import alias_table, sample, trials

__all__ = [
    "alias_table",
    "bits",
    "clock",
    "correlogram",
    "coverage",
    "cube",
    "envelope",
    "histogram",
    "intervals",
    "largest_gap",
    "lattice",
    "lineup",
    "pairs",
    "period_map",
    "pieces",
    "residuals",
    "run_counts",
    "runs",
    "sample",
    "study_boxes",
    "study_intervals",
    "trials",
    "use_style",
]
