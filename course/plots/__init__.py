"""Figures for the lectures. Each function draws on the matplotlib axes that it is given."""

from course.plots._lattices import cube, lattice, pairs
from course.plots._periods import bits, clock, period_map
from course.plots._style import use_style

__all__ = ["bits", "clock", "cube", "lattice", "pairs", "period_map", "use_style"]
