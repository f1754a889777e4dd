"""The lectures' interactive demos. Each function takes starting values and returns a ``Demo``."""

from course.demos._ars import ars_chain, ars_family, ars_hull, ars_race
from course.demos._bootstrap import splice, threshold, turing
from course.demos._demo import Demo
from course.demos._independence import coin_flips, runs
from course.demos._lattices import cube, lattice
from course.demos._output import batched_parameters, bss_search, hundred_intervals, welch
from course.demos._periods import clock, period_map
from course.demos._studies import comparisons
from course.demos._uniformity import chi_square, largest_gap, pvalues
from course.demos._variates import inversion, rejection

__all__ = [
    "Demo",
    "ars_chain",
    "ars_family",
    "ars_hull",
    "ars_race",
    "batched_parameters",
    "bss_search",
    "chi_square",
    "clock",
    "coin_flips",
    "comparisons",
    "cube",
    "hundred_intervals",
    "inversion",
    "largest_gap",
    "lattice",
    "period_map",
    "pvalues",
    "rejection",
    "runs",
    "splice",
    "threshold",
    "turing",
    "welch",
]
