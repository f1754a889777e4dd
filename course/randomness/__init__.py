"""Statistical tests of uniformity and of independence.

Every test returns a ``Result``, which has a ``statistic`` and a ``pvalue``, and prints its working.
Most of the p-values are approximations that need enough data. A test that is given too few values
says so with an ``ApproximationWarning``. See chapters 03 and 04.
"""

from course.randomness._battery import Battery, battery
from course.randomness._chi_square import ChiSquare, chi_square, chi_square_counts, gap, serial
from course.randomness._correlation import (
    Autocorrelation,
    LjungBox,
    autocorrelation,
    correlogram,
    ljung_box,
)
from course.randomness._kolmogorov import KolmogorovSmirnov, kolmogorov_smirnov
from course.randomness._result import ApproximationWarning, Result
from course.randomness._run_lengths import RunLengths, run_lengths
from course.randomness._runs import Runs, runs_above_below, runs_up_down
from course.randomness._second_level import SecondLevel, second_level

__all__ = [
    "ApproximationWarning",
    "Autocorrelation",
    "Battery",
    "ChiSquare",
    "KolmogorovSmirnov",
    "LjungBox",
    "Result",
    "RunLengths",
    "Runs",
    "SecondLevel",
    "autocorrelation",
    "battery",
    "chi_square",
    "chi_square_counts",
    "correlogram",
    "gap",
    "kolmogorov_smirnov",
    "ljung_box",
    "run_lengths",
    "runs_above_below",
    "runs_up_down",
    "second_level",
    "serial",
]
