"""Chapter 01's demos: the clock face and the map of periods."""

from functools import partial
from typing import Any

from matplotlib.figure import Figure

from course import generators, plots
from course.demos._controls import Slider, Stepper, below_m
from course.demos._demo import Demo, panel
from course.plots._style import GREEN, GREY, RED

_SEED = Slider("seed", "seed", 1, low=0, high=below_m)


def clock(**start: Any) -> Demo:
    """Step a linear congruential generator round a clock face.

    Each step is::

        x -> (a x + c) mod m

    The text beside the clock says which of Hull and Dobell's three conditions for the full period
    hold. The period is shown as soon as a state repeats. See chapter 01.

    Parameters
    ----------
    **start
        Starting values for any of these controls:

        - ``m``: the modulus, from 2 to 32.
        - ``a``: the multiplier, from 1 to m - 1.
        - ``c``: the increment, from 0 to m - 1.
        - ``seed``: the first state, from 0 to m - 1.
        - ``step``: the number of steps taken, from 0 to m.

    Returns
    -------
    Demo
        End a notebook cell with it to show the picture and its controls.

    Examples
    --------
    >>> from course import demos
    >>> demos.clock(m=12, a=1, c=5).settings
    {'m': 12, 'a': 1, 'c': 5, 'seed': 1, 'step': 1}
    """
    controls = [
        Slider("m", "modulus m", 16, low=2, high=32),
        Slider("a", "multiplier a", 3, low=1, high=below_m),
        Slider("c", "increment c", 1, low=0, high=below_m),
        _SEED,
        Stepper("step", "step", 1, low=0, high=lambda settings: settings["m"]),
    ]
    return Demo("an LCG on a clock face", _draw_clock, controls, **start)


def _draw_clock(figure: Figure, m: int, a: int, c: int, seed: int, step: int) -> None:
    states = [seed, *generators.LCG(a, c, m, seed).states(step).tolist()]
    plots.clock(panel(figure, left=0, bottom=0.01, right=0.47, top=0.99), a, c, m, seed, step)

    write = partial(figure.text, 0.5, va="top")  # Its arguments are the height and the text.
    if step == 0:
        write(0.95, f"Start at the seed, {seed}.", size=14)
    else:
        write(0.95, f"Step {step}:  ({a} × {states[-2]} + {c}) mod {m} = {states[-1]}", size=14)
    for i, condition in enumerate(generators.full_period(a, c, m).conditions):
        mark, colour = ("✓", GREEN) if condition.holds else ("✗", RED)
        write(0.72 - 0.18 * i, f"{mark} {condition.statement}", color=colour, weight="bold")
        write(0.65 - 0.18 * i, f"    {condition.reason}")
    visited = f"States visited: {len(set(states))} of {m}."
    if states[-1] in states[:-1]:  # Until then the period is hidden, so that you can predict it.
        visited += " This state is a repeat."
        found = generators.cycle(a, c, m, seed)
        remark = ", which is full" if found.period == m else ""
        if found.tail > 0:
            remark = f", after a tail of {found.tail}"
        write(0.15, f"The period is {found.period}{remark}.", size=14)
    write(0.86, visited, color=GREY)


def period_map(**start: Any) -> Demo:
    """Show the period of every linear congruential generator that has a given modulus.

    There is a cell for each multiplier a and increment c, and its colour gives the period. A dot
    marks each generator that has the full period. See chapter 01.

    Parameters
    ----------
    **start
        Starting values for any of these controls:

        - ``m``: the modulus, from 2 to 64.
        - ``seed``: the first state, from 0 to m - 1.

    Returns
    -------
    Demo
        End a notebook cell with it to show the picture and its controls.

    Examples
    --------
    >>> from course import demos
    >>> demos.period_map(m=31).settings
    {'m': 31, 'seed': 1}
    """
    controls = [Slider("m", "modulus m", 16, low=2, high=64), _SEED]
    return Demo("the period of every (a, c)", _draw_map, controls, **start)


def _draw_map(figure: Figure, m: int, seed: int) -> None:
    plots.period_map(panel(figure, left=0.17, right=0.77, top=0.9), m, seed)
