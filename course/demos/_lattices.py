"""Chapter 02's demos: the lattice in the square, Gauss's method, and the cube that turns."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import generators, plots
from course.demos._controls import Choice, Slider, Stepper
from course.demos._demo import Demo, two_panels
from course.plots._lattices import family
from course.plots._style import BLUE, GREY, RED


def lattice(**start: Any) -> Demo:
    """All pairs of a small LCG, with its most widely spaced lines. Settings: ``m`` and ``a``."""
    controls = [
        Choice("m", "modulus m", 101, (101, 256, 509)),
        Slider("a", "multiplier a", 12, 1, lambda s: s["m"] - 1),
    ]
    return Demo("the lattice of pairs", _draw_lattice, controls, **start)


def shortest_vector(**start: Any) -> Demo:
    """Step through Gauss's method. Settings: ``m``, ``a`` and ``step``."""
    controls = [
        Choice("m", "modulus m", 101, (101, 256, 509)),
        Slider("a", "multiplier a", 39, 1, lambda s: s["m"] - 1),
        Stepper("step", "step", 1, 0, lambda s: len(_bases(s["a"], s["m"])) - 1, milliseconds=1500),
    ]
    return Demo("Gauss's method, step by step", _draw_bases, controls, 420, **start)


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


def _bases(a: int, m: int) -> list[tuple[Any, Any, str]]:
    """After each step: the vector that was kept, the new one, and how that was made."""
    bases = [(np.array([m, 0]), np.array([-a, 1]), f"Start from ({m}, 0) and ({-a}, 1)")]
    while (short := bases[-1][1]) @ short < (long := bases[-1][0]) @ long:
        multiple = round((long @ short) / (short @ short))
        new = long - multiple * short
        sign, vectors = "+−"[multiple > 0], [tuple(v.tolist()) for v in (long, short, new)]
        bases.append(
            (short, new, "{} {} {} × {} = {}".format(vectors[0], sign, abs(multiple), *vectors[1:]))
        )
    return bases


def _draw_bases(figure: Figure, m: int, a: int, step: int) -> None:
    bases = _bases(a, m)
    kept, new, working = bases[step]
    done = step == len(bases) - 1
    best = kept if done else new
    verdict = "No shorter, so stop. The shortest" if done else "The shorter"
    verdict += f" has length {np.hypot(*best):.1f}, and gaps of {1 / np.hypot(*best):.3f}"
    left, right = two_panels(figure, f"{working}\n{verdict}".replace("-", "−"))
    reach = int(1.25 * max(*abs(kept), *abs(new), 4))
    s1 = np.arange(-reach, reach + 1)[:, None]
    s0, s1 = np.broadcast_arrays(-a * s1 % m + m * np.arange(-2, 2), s1)
    left.plot(s0.ravel(), s1.ravel(), "o", color=GREY, markersize=min(4, 8 * m**0.5 / reach), mew=0)
    for vector, colour in (kept, BLUE), (new, RED):
        left.plot([0, vector[0]], [0, vector[1]], "o-", color=colour, linewidth=2.5, markevery=[1])
    left.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xlabel="s0", ylabel="s1")
    left.locator_params(nbins=3, integer=True)
    family(right, *best)
    plots.lattice(right, a, m)


def _draw_cube(figure: Figure, turn: float, tilt: float, generator: str) -> None:
    triples = generators.NAMED[generator](1).random((4000, 3))
    plots.cube(figure.add_axes((0.2, 0, 0.62, 1)), triples, turn, tilt)
    figure.text(0.02, 0.95, f"{generator}\n4,000 triples\nturn {turn:g}°, tilt {tilt:g}°", va="top")
