"""Lab 07: Metropolis-Hastings and ARMS."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise
from course.checks._samples import require_floats

_CAP = "A probability cannot pass 1. Take the smaller of 1 and the ratio."


def _move(attempt: Attempt) -> str:
    def right(f_x: float, f_y: float, there: float, back: float) -> float:
        return min(1.0, f_y * back / (f_x * there))

    mistakes = {
        _CAP: lambda f_x, f_y, there, back: f_y * back / (f_x * there),
        "That holds only for a symmetric proposal. Both flows have a factor g.": (
            lambda f_x, f_y, *_: right(f_x, f_y, 1, 1)
        ),
        "The proposal's ratio is upside down. A move that is hard to undo is made less often.": (
            lambda f_x, f_y, there, back: right(f_x, f_y, back, there)
        ),
    }
    cases = [(5.0, 1.0, 0.5, 0.5), (1.0, 2.0, 0.5, 0.5), (4.0, 3.0, 0.6, 0.2), (2.0, 1.0, 0.3, 0.4)]
    attempt.compare(cases, right, mistakes, "Divide the flow back by the flow there.")
    return "Right, for unequal proposals too."


def _matrix(attempt: Attempt) -> str:
    def moves(f: Floats, g: Floats) -> Floats:
        flow = f[:, None] * g
        return np.minimum(flow, flow.T) / f[:, None]

    def right(f: Floats, g: Floats) -> Floats:
        return moves(f, g) + np.diag(1 - moves(f, g).sum(axis=1))

    mistakes: dict[str, Callable[..., Any]] = {
        "Refused moves stay where they are. Add them to the diagonal.": moves,
        "Rows are where the chain is, and columns where it goes.": lambda f, g: right(f, g).T,
    }
    even, lazy = (1 - np.eye(3)) / 2, np.array([[0.2, 0.8, 0], [0.3, 0.1, 0.6], [0, 0.5, 0.5]])
    cases = [(np.array([1.0, 2, 5]), even), (np.array([3.0, 1, 2]), lazy)]
    hint = "Off the diagonal: propose, times move. Where g is 0, so is K. Each row adds up to 1."
    attempt.compare(cases, right, mistakes, hint)
    return "Right, and f is stationary."


def _walk(attempt: Attempt) -> str:
    def normal(x: float) -> float:
        return -(x**2) / 2

    def shifted_gumbel(x: float) -> float:
        return 1000 - x - np.exp(-x)

    n = 40_000
    for h, law, size in (normal, stats.norm, 3.0), (shifted_gumbel, stats.gumbel_r, 3.5):
        got = attempt(h, 0.5, size, n, np.random.default_rng(1))
        x = require_floats(attempt, got, n, "Record one state for each of the n proposals.")
        moved = np.mean(np.diff(x) != 0)
        if moved > 0.99:
            hint = "When a move is refused, record the old state again."
            raise attempt.wrong(x, "in which no state is ever repeated", hint)
        if stats.kstest(x[::40], law.cdf).pvalue < 1e-6:
            hint = "Move if log(u) <= h(y) - h(x). Subtract logarithms: exp(h) can overflow."
            raise attempt.wrong(x, "whose distribution is off, even after thinning", hint)
        if h is normal and abs(moved - (due := 2 / np.pi * np.arctan(2 / size))) > 0.02:
            hint = "Update h(x) when x moves. The step is normal, with standard deviation size."
            raise attempt.wrong(x, f"which moves {moved:.0%} of the time, not {due:.0%}", hint)
    got = attempt(normal, 50.0, 0.1, 5, np.random.default_rng(2))
    if abs(require_floats(attempt, got, 5, "Return n states.") - 50).max() > 5:
        raise attempt.wrong(got, "which is far from the start", "Begin the chain at x.")
    return "The chain has the right distribution, and moves as often as it should."


def _arms(attempt: Attempt) -> str:
    def right(h_x: float, top_x: float, h_y: float, top_y: float) -> float:
        return float(np.exp(min(0, max(0, h_y - top_y) - max(0, h_x - top_x))))

    mistakes = {
        "The candidates come from min(f, q), and not from q. So no weight is under 1.": (
            lambda h_x, top_x, h_y, top_y: float(np.exp(min(0, h_y - top_y - h_x + top_x)))
        ),
        "The ratio is upside down. It is heavy states that are hard to leave.": (
            lambda h_x, top_x, h_y, top_y: right(h_y, top_y, h_x, top_x)
        ),
        _CAP: lambda h_x, top_x, h_y, top_y: np.exp(max(0, h_y - top_y) - max(0, h_x - top_x)),
    }
    cases = [(2.0, 0.0, 1.0, 1.5), (1.0, 1.2, 0.0, 3.0), (0.0, 1.0, 2.0, 0.0), (3.0, 1.0, 1.0, 0.5)]
    attempt.compare(cases, right, mistakes, "The weight is max(1, f / q).")
    hint = "Subtract the logarithms before you take any exponential."
    attempt.compare([(3002.0, 3000.0, 3001.0, 3001.5)], right, {}, hint)
    return "Right, wherever the envelope holds or fails."


def _effective(attempt: Attempt) -> str:
    def right(chains: Floats, mean: float, variance: float) -> float:
        return variance / np.mean((chains.mean(axis=1) - mean) ** 2)

    mistakes: dict[str, Any] = {
        "Measure the errors from the true mean. Chains that are all stuck agree with each other.": (
            lambda chains, _, variance: variance / chains.mean(axis=1).var()
        ),
        "Measure the errors from the true mean, and not from the chains' own.": (
            lambda chains, _, variance: variance / chains.mean(axis=1).var(ddof=1)
        ),
        "Each row is a chain, so average along axis=1.": lambda chains, *p: right(chains.T, *p),
    }
    noise = np.random.default_rng(1).normal(size=(6, 40))
    cases = [(np.array([[1.0, 3, 2], [0, 1, 2]]), 1.0, 2.0), (noise.cumsum(axis=1), 0.5, 9.0)]
    attempt.compare(cases, right, mistakes, "Divide the variance by the means' mean squared error.")
    return "Right for two sets of chains."


EXERCISES = {
    "07.1": Exercise(_move, "move_probability(f_x, f_y, there, back)"),
    "07.2": Exercise(_matrix, "transition_matrix(f, g)"),
    "07.3": Exercise(_walk, "metropolis(h, x, size, n, rng)"),
    "07.4": Exercise(_arms, "arms_move(h_x, top_x, h_y, top_y)"),
    "07.5": Exercise(_effective, "effective_size(chains, mean, variance)"),
}
