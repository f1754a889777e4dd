"""The tuned form of the samplers' loops, which makes many trials under one envelope at once.

Each sampler's ``_trial`` is the plain form. Given the same envelope and the same uniforms, the two
forms give the same values and offer the same points to the support.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats
from course.ars._envelope import MANY, Envelope, Indices


class Points(NamedTuple):
    """Points x, with the log-density and the logarithm of the envelope at each one."""

    x: Floats
    h: Floats
    upper: Floats

    def chosen(self, which: Indices | NDArray[np.bool_]) -> "Points":
        return Points(self.x[which], self.h[which], self.upper[which])

    def joined(self, other: "Points") -> "Points":
        return Points(*map(np.concatenate, zip(self, other, strict=True)))


class Batch(NamedTuple):
    """Candidates, whether each ``passed``, and the points at which h had to be ``evaluated``."""

    x: Floats
    passed: NDArray[np.bool_]
    evaluated: Points


def rejection_tests(
    envelope: Envelope, uniforms: Floats, log_density: Callable[[Floats, Floats], Floats]
) -> Batch:
    """Draw a candidate for each row of uniforms, and evaluate h only where the squeeze fails."""
    v, u = uniforms[:, 0], uniforms[:, 1]
    x, piece = envelope._locate(v)
    if envelope._lower is None:
        upper = envelope._upper(x, piece)
        h = log_density(x, upper)
        return Batch(x, np.log(u) + upper <= h, Points(x, h, upper))

    undecided = np.arange(x.size)
    if x.size >= MANY:  # Most candidates pass without the squeeze even being worked out.
        (undecided,) = (u > envelope._least_ratio[piece]).nonzero()
    upper = envelope._upper(x[undecided], piece[undecided])
    squeezed = np.log(u[undecided]) + upper <= envelope._lower(x[undecided])
    undecided, upper = undecided[~squeezed], upper[~squeezed]

    h = log_density(x[undecided], upper) if undecided.size else upper
    passed = np.ones(x.size, bool)
    passed[undecided] = np.log(u[undecided]) + upper <= h
    return Batch(x, passed, Points(x[undecided], h, upper))


def metropolis_steps(
    state: Points, candidates: Points, u_move: Floats
) -> tuple[Points, Points, int]:
    """Offer each candidate in turn. Return the states, the points not kept, and the moves made."""
    points = state.joined(candidates)
    log_weights = np.fmax(points.h - points.upper, 0).tolist()
    here = 0
    path = [here]
    for i, log_u in enumerate(np.log(u_move).tolist(), start=1):
        if log_u <= log_weights[i] - log_weights[here]:
            here = i
        path.append(here)
    visited = np.array(path)
    offered = np.arange(1, visited.size)
    moved = visited[1:] == offered
    not_kept = np.where(moved, visited[:-1], offered)
    return points.chosen(visited[1:]), points.chosen(not_kept), int(moved.sum())
