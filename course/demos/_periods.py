"""Chapter 01's demos: the clock face and the map of periods."""

from typing import Any

from matplotlib.figure import Figure

from course import generators, plots
from course.demos._controls import Settings, Slider, Stepper
from course.demos._demo import Demo
from course.plots._style import GREEN, GREY, RED


def clock(**start: Any) -> Demo:
    """Step an LCG round a clock face, beside its period conditions.

    Settings: ``m``, ``a``, ``c``, ``seed`` and ``step``.
    """
    controls = [
        Slider("m", "modulus m", 16, 2, 32),
        Slider("a", "multiplier a", 3, 1, _below_m),
        Slider("c", "increment c", 1, 0, _below_m),
        Slider("seed", "seed", 1, 0, _below_m),
        Stepper("step", "step", 1, 0, lambda s: s["m"]),
    ]
    return Demo("an LCG on a clock face", _draw_clock, controls, **start)


def period_map(**start: Any) -> Demo:
    """Colour every pair (a, c) by its period. Settings: ``m`` and ``seed``."""
    controls = [Slider("m", "modulus m", 16, 2, 64), Slider("seed", "seed", 1, 0, _below_m)]
    return Demo("the period of every (a, c)", _draw_map, controls, **start)


def _below_m(settings: Settings) -> int:
    return settings["m"] - 1


def _draw_clock(figure: Figure, m: int, a: int, c: int, seed: int, step: int) -> None:
    states = [seed, *generators.LCG(a, c, m, seed).states(step).tolist()]
    plots.clock(figure.add_axes((0, 0.01, 0.47, 0.98)), a, c, m, seed, steps=step)

    def write(y: float, text: str, **style: Any) -> None:
        figure.text(0.5, y, text, va="top", **style)

    if step:
        write(0.95, f"Step {step}:  ({a} × {states[-2]} + {c}) mod {m} = {states[-1]}", size=14)
    else:
        write(0.95, f"Start at the seed, {seed}", size=14)
    repeat = ", and this one is a repeat" if states[-1] in states[:-1] else ""
    write(0.86, f"{len(set(states))} of {m} states visited{repeat}", color=GREY)
    for i, condition in enumerate(generators.full_period(a, c, m).conditions):
        mark, colour = ("✓", GREEN) if condition.holds else ("✗", RED)
        write(0.72 - 0.18 * i, f"{mark} {condition.statement}", color=colour, weight="bold")
        write(0.65 - 0.18 * i, f"    {condition.reason}")
    found = generators.cycle(a, c, m, seed)
    tail = f", after a tail of {found.tail}" if found.tail else ""
    if repeat:  # and not before, so that there is something to predict
        write(0.15, f"Period {found.period}{': full' if found.period == m else tail}", size=14)


def _draw_map(figure: Figure, m: int, seed: int) -> None:
    plots.period_map(figure.add_axes((0.17, 0.14, 0.6, 0.76)), m, seed)
