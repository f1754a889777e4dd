"""The demos of chapters 06 to 08: adaptive samplers, one trial at a time."""

from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from course import ars, plots
from course.demos._controls import Choice, Stepper
from course.demos._demo import Demo, two_panels
from course.plots._envelopes import MARKS
from course.plots._style import BLUE, RED

_TRIALS, _CHAIN = 100, 600
# For each: the target, the range to draw, and a good and a poor start.
_LOG_CONCAVE: dict[str, tuple[Any, ...]] = {
    "normal": (ars.Target(lambda x: -x * x / 2), (-4, 4), [-1, 0.5, 2], [1, 2, 3]),
    "gamma": (ars.Target(lambda x: 2 * np.log(x) - x, (0, np.inf)), (0, 12), [1, 3, 6], [7, 8, 9]),
    "Laplace": (ars.Target(lambda x: -abs(x)), (-6, 6), [-2, 1, 3], [3, 4, 5]),
}
_CHAIN_STARTS = {"spread": [-8, -4, 0, 4, 8], "a gap": [-7, -5, -3, 1, 9], "one side": [-7, -5, -4]}
_VERDICTS = {
    "squeezed": "kept, under the squeeze",
    "accepted": "kept, under the density",
    "rejected": "rejected",
    "stayed": "passes, but the chain stays",
}
_EXACT = "ESARS", "CCARS-M", "CCARS-A", "GARS"


def ars_hull(**start: Any) -> Demo:
    """Watch ARS tighten its hull. Settings: ``target``, ``lines``, ``start`` and ``step``."""
    controls = [
        Choice("target", "target", "normal", tuple(_LOG_CONCAVE)),
        Choice("lines", "lines", "tangents", ("tangents", "derivative-free")),
        Choice("start", "start", "round the mode", ("round the mode", "off to one side")),
        Stepper("step", "trial", 1, 1, _TRIALS, milliseconds=900),
    ]
    return Demo("ARS, trial by trial", _draw_hull, controls, **start)


def ars_chain(**start: Any) -> Demo:
    """Step a Markov sampler beside its trace. Settings: ``method``, ``start`` and ``step``."""
    controls = [
        Choice("method", "method", "ARMS", ("ARMS", "IA2RMS")),
        Choice("start", "start", "a gap", tuple(_CHAIN_STARTS)),
        Stepper("step", "trial", 40, 1, _CHAIN),
    ]
    return Demo("ARMS and IA2RMS, trial by trial", _draw_chain, controls, **start)


def ars_family(**start: Any) -> Demo:
    """Step an exact sampler on the two-mode target. Settings: ``method`` and ``step``."""
    controls = [
        Choice("method", "method", "ESARS", _EXACT),
        Stepper("step", "trial", 1, 1, _TRIALS, milliseconds=900),
    ]
    return Demo("exact samplers for two modes, trial by trial", _draw_family, controls, **start)


def ars_race(**start: Any) -> Demo:
    """Race two samplers. Settings: ``first``, ``second``, ``target`` and ``step``."""
    methods = ("ARS", "ARMS", "IA2RMS", *_EXACT)
    controls = [
        Choice("first", "first", "ESARS", methods),
        Choice("second", "second", "CCARS-A", methods),
        Choice("target", "target", "two modes", ("two modes", "normal", "skewed")),
        Stepper("step", "trial", 30, 1, 3 * _TRIALS, milliseconds=400),
    ]
    return Demo("two samplers racing", _draw_race, controls, **start)


def _paper() -> Any:
    from course.papers import adaptive_rejection  # it loads pandas

    return adaptive_rejection


def _record(sampler: ars.Sampler, trials: int) -> tuple[ars.Step, ...]:
    return tuple(islice(sampler.steps(trials), trials))


@cache
def _hull_steps(target: str, lines: str, start: str) -> tuple[ars.Step, ...]:
    law, _, good, poor = _LOG_CONCAVE[target]
    points = good if start == "round the mode" else poor
    return _record(ars.ARS(law, points, rng=1, tangents=lines == "tangents"), _TRIALS)


@cache
def _chain_steps(method: str, start: str) -> tuple[ars.Step, ...]:
    sampler = getattr(ars, method)(_paper().TARGETS["two modes"], _CHAIN_STARTS[start], rng=1)
    return _record(sampler, _CHAIN)


@cache
def _paper_steps(method: str, target: str) -> tuple[ars.Step, ...]:
    if (method, target) == ("ARS", "two modes"):
        raise ValueError("ARS needs a log-concave target. Choose another sampler, or target.")
    return _record(_paper().sampler(method, target, rng=1), 3 * _TRIALS)


def _account(steps: Sequence[ars.Step]) -> str:
    """What the last trial did, and the score so far."""
    last, kept = steps[-1], sum(step.value is not None for step in steps)
    verdict = _VERDICTS[last.verdict] + "; the support grows" * (last.added.size > 0)
    calls = sum(step.log_density is not None for step in steps)
    return (
        f"Trial {len(steps)}:  x = {last.x:.2f},  u = {last.u:.2f}:  {verdict}\n"
        f"values {kept},  evaluations {calls},  support points {last.envelope.support.size}"
    )


def _thin_ticks(*axes: Axes) -> None:
    for ax in axes:
        ax.locator_params(nbins=3)


def _both_scales(figure: Figure, steps: Sequence[ars.Step], target: Any, limits: Any) -> None:
    left, right = two_panels(figure, _account(steps))
    plots.envelope(left, steps[-1], target, limits)
    plots.envelope(right, steps[-1], target, limits, "density")
    _thin_ticks(left, right)


def _draw_hull(figure: Figure, target: str, lines: str, start: str, step: int) -> None:
    _both_scales(figure, _hull_steps(target, lines, start)[:step], *_LOG_CONCAVE[target][:2])


def _draw_family(figure: Figure, method: str, step: int) -> None:
    steps = _paper_steps(method, "two modes")[:step]
    _both_scales(figure, steps, _paper().TARGETS["two modes"], (-10, 10))


def _draw_chain(figure: Figure, method: str, start: str, step: int) -> None:
    steps = _chain_steps(method, start)[:step]
    stays = [(i, s.value) for i, s in enumerate(steps, 1) if s.verdict == "stayed"]
    left, right = two_panels(figure, f"{_account(steps)},  repeats {len(stays)}")
    plots.envelope(left, steps[-1], _paper().TARGETS["two modes"], (-10, 10))
    if states := [(i, s.value) for i, s in enumerate(steps, 1) if s.value is not None]:
        right.plot(*np.transpose(states), ".-", color=BLUE, linewidth=0.3, markersize=3)
    if stays:
        marker, colour = MARKS["stayed"]
        right.plot(*np.array(stays).T, marker, color=colour, markersize=4)
    right.set(xlim=(0, max(step, 20) + 1), ylim=(-10, 10), xlabel="trial", ylabel="state")
    _thin_ticks(left, right)


def _draw_race(figure: Figure, first: str, second: str, target: str, step: int) -> None:
    runs = [_paper_steps(method, target)[:step] for method in (first, second)]
    axes = two_panels(figure, f"After trial {step}")
    for ax, method, steps in zip(axes, (first, second), runs, strict=True):
        limits = _paper().LIMITS[target]
        plots.envelope(ax, steps[-1].refined, _paper().TARGETS[target], limits, "density")
        lost = [s.x for s in steps if s.verdict == "rejected"]
        ax.plot(np.clip(lost, *limits), np.zeros(len(lost)), "X", color=RED, clip_on=not lost)
        calls = sum(s.log_density is not None for s in steps)
        ax.set_title(f"{method}: {len(lost)} rejected, {calls} evaluations", size=11, y=1.02)
    _thin_ticks(*axes)
