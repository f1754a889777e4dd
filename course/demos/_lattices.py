"""Chapter 02's demos: the lattice in the square, and the cube that turns."""

from typing import Any

from matplotlib.figure import Figure

from course import generators, plots
from course.demos._controls import Choice, Slider
from course.demos._demo import Demo
from course.plots._style import GREY


def lattice(**start: Any) -> Demo:
    """All pairs of a small LCG, with its most widely spaced lines. Settings: ``m`` and ``a``."""
    controls = [
        Choice("m", "modulus m", 101, (101, 256, 509)),
        Slider("a", "multiplier a", 12, 1, lambda s: s["m"] - 1),
    ]
    return Demo("the lattice of pairs", _draw_lattice, controls, **start)


def cube(**start: Any) -> Demo:
    """Turn a cube of successive triples. Settings: ``generator``, ``turn`` and ``tilt``."""
    controls = [
        Slider("turn", "turn (degrees)", 20, 0, 180, 0.5),
        Slider("tilt", "tilt (degrees)", 15, 0, 60, 0.5),
        Choice("generator", "generator", "RANDU", tuple(generators.NAMED)),
    ]
    return Demo("triples in a cube", _draw_cube, controls, 480, **start)


def _draw_lattice(figure: Figure, m: int, a: int) -> None:
    plots.lattice(figure.add_axes((0.08, 0.14, 0.39, 0.82)), a, m, lines=True)
    test = generators.spectral_test(a, m, 2)
    s0, s1 = test.vector
    figure.text(0.53, 0.9, f"a = {a}, m = {m}", size=14)
    facts = [
        f"shortest vector s = ({s0}, {s1})",
        f"since {s0} + {s1} × {a} = {s0 + s1 * a} = {(s0 + s1 * a) // m} × {m}",
        f"widest gap 1/√{test.nu_squared} = {test.spacing:.3f}",
        f"merit {test.merit:.2f} (1 is ideal)",
    ]
    figure.text(0.53, 0.82, "\n".join(facts), va="top", linespacing=1.9, size=12)
    period = generators.cycle(a, 0, m, 1).period
    figure.text(0.53, 0.28, f"With c = 0, the period from seed 1 is {period}.", color=GREY)


def _draw_cube(figure: Figure, turn: float, tilt: float, generator: str) -> None:
    triples = generators.NAMED[generator](1).random((4000, 3))
    plots.cube(figure.add_axes((0.2, 0, 0.62, 1)), triples, turn, tilt)
    figure.text(0.02, 0.95, f"{generator}\n4,000 triples\nturn {turn:g}°, tilt {tilt:g}°", va="top")
