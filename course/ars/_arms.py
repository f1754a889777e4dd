"""Samplers whose envelope may dip under the density, and which make up for it in a Markov chain."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_number
from course._core.rng import RNG
from course.ars._envelope import Envelope
from course.ars._sampler import Batch, Lesson, Sampler
from course.ars._shape import landmarks


class ARMS(Sampler):
    """Gilks, Best and Tan's adaptive rejection Metropolis sampling, for any target.

    The values are a Markov chain, so they are **not independent**. Only rejected candidates join
    the support, so an envelope that lies under the density may never improve: see ``IA2RMS``.
    The envelope's tails are exponential. With heavier ones the chain sticks: prefer ``ESARS``.

    Parameters
    ----------
    target : Target
    start : sequence of float, optional
        The first support points: spread them over all the mass. They must not depend on
        ``state``. To fewer than three, the library adds points round each mode that it finds.
    rng : optional
        Each trial takes three uniforms: the candidate's, the height's and the move's.
    state : float, optional
        Where the chain is now. By default it begins at the first candidate under the density.

    Attributes
    ----------
    state : float or None
    moves : int
        How many of the values were new, and not repeats.
    """

    _UNIFORMS = 3

    def __init__(
        self,
        target: Any,
        start: ArrayLike | None = None,
        rng: RNG = None,
        *,
        domain: tuple[float, float] | None = None,
        state: float | None = None,
    ) -> None:
        super().__init__(target, start, rng, check=False, domain=domain)
        self.moves, self._state, self._height = 0, np.nan, -np.inf
        if state is not None:
            x = self._as_points(as_number(state, "state"), "state")
            self._state, self._height = x.item(), self.target._evaluate(x).item()
            if not self._height > -np.inf or self.envelope.upper(state) == -np.inf:
                raise ValueError(f"The density is 0 at state={state:g}. Begin where it is not.")

    @property
    def state(self) -> float | None:
        """The chain's latest value."""
        return None if np.isnan(self._state) else self._state

    def _prepare(self, start: Floats) -> Floats:
        if start.size >= 3:
            return start
        return np.union1d(start, landmarks(self._survey, self.target._curve))

    def _cover(self) -> Envelope:
        """The lower of the two neighbouring chords, unless the interval's own is higher."""
        own, beside = self._knots.chords(), self._knots.neighbouring_chords()
        dips = (beside[0] < own[0]) | (beside[1] > own[1])
        return Envelope(self._knots.x.copy(), *self._knots.lines(np.where(dips, own, beside)))

    def _conclude(self, batch: Batch) -> tuple[Floats, Lesson]:
        return self._walk(batch)[0], batch.rejected()

    def _walk(self, batch: Batch) -> tuple[Floats, Lesson]:
        """Take the Metropolis-Hastings steps. Return the states, and the point each left behind.

        Candidates have density min(f, q), so each carries the weight max(1, f / q), and the chain
        moves with probability min(1, new weight / old weight).
        """
        old = np.array([self._state])
        x = np.concatenate([old, batch.x[batch.passed]])
        y = np.concatenate([[self._height], batch.y[batch.passed]])
        top = np.concatenate([self.envelope._upper(old), batch.top[batch.passed]])
        weights, here, path = np.fmax(y - top, 0).tolist(), 0, [0]
        for i, log_u in enumerate(np.log(batch.u[batch.passed, 2]).tolist(), 1):
            if log_u <= weights[i] - weights[here]:
                here = i
            path.append(here)
        at, offered = np.array(path), np.arange(1, len(path))
        moved = at[1:] == offered
        self._state, self._height = x[here].item(), y[here].item()
        self.moves += int(moved.sum())
        dropped = np.where(moved, at[:-1], offered)
        return x[at[1:]], Lesson(x[dropped], y[dropped], top[dropped])


class IA2RMS(ARMS):
    """Martino, Read and Luengo's ARMS, which also adapts where the envelope is too low.

    After each Metropolis step, the point that was *not* kept joins the support with probability
    max(0, 1 - envelope / density). That takes a fourth uniform. The chain's values become nearly
    independent, but a mode that no candidate reaches is still missed. Arguments: as for ``ARMS``.
    """

    _UNIFORMS = 4

    def _conclude(self, batch: Batch) -> tuple[Floats, Lesson]:
        values, dropped = self._walk(batch)
        joins = np.log(batch.u[batch.passed, 3]) > dropped.top - dropped.y
        both = zip(batch.rejected(), dropped, strict=True)
        return values, Lesson(*(np.concatenate([one, other[joins]]) for one, other in both))
