"""The lectures' interactive demos. Each function takes starting values and returns a ``Demo``."""

from course.demos._demo import Demo
from course.demos._lattices import cube, lattice
from course.demos._periods import clock, period_map

__all__ = ["Demo", "clock", "cube", "lattice", "period_map"]
