"""Uniform random number generators, and the number theory that judges them.

``LEHMER``, ``RANDU``, ``MINSTD``, ``MINSTD2``, ``ANSI_C``, ``DRAND48`` and ``MMIX`` are well-known
generators. Each is a ``NamedLCG``, and ``NAMED`` is a dictionary of them all, by name.
See chapters 01 and 02.
"""

from course.generators._conditions import Condition, FullPeriod, full_period
from course.generators._cycle import Cycle, cycle
from course.generators._factoring import TooHardToFactor
from course.generators._lcg import LCG
from course.generators._mrg import MRG32k3a
from course.generators._named import (
    ANSI_C,
    DRAND48,
    LEHMER,
    MINSTD,
    MINSTD2,
    MMIX,
    NAMED,
    RANDU,
    NamedLCG,
)
from course.generators._spectral import SpectralTest, spectral_test

__all__ = [
    "ANSI_C",
    "DRAND48",
    "LCG",
    "LEHMER",
    "MINSTD",
    "MINSTD2",
    "MMIX",
    "NAMED",
    "RANDU",
    "Condition",
    "Cycle",
    "FullPeriod",
    "MRG32k3a",
    "NamedLCG",
    "SpectralTest",
    "TooHardToFactor",
    "cycle",
    "full_period",
    "spectral_test",
]
