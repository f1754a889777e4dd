"""Samplers whose envelope may dip under the density, and which make up for it in a Markov chain."""

from math import inf, isnan, log, nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_number
from course._core.rng import RNG
from course.ars._batches import Batch, Points, metropolis_steps
from course.ars._envelope import Envelope
from course.ars._sampler import Sampler, Trial
from course.ars._shape import landmarks


class ARMS(Sampler):
    """Adaptive rejection Metropolis sampling (Gilks, Best and Tan), for any target.

    Let L_i be the line through the support points s_i and s_(i+1) on the graph of h = log f.
    Between those two points, the envelope q is given by::

        log q = max(L_i, min(L_(i-1), L_(i+1)))

    It may lie under f. Candidates that pass the rejection test therefore have the density
    min(f, q), and a Metropolis-Hastings step corrects for that. With the weight
    w = max(1, f / q), the chain moves from x to the candidate y with probability::

        min(1, w(y) / w(x))

    The values form a Markov chain, so they are **not independent**. Only rejected candidates join
    the support, so an envelope that lies under the density may never improve. ``IA2RMS`` corrects
    that. In a heavy tail the chain can repeat one value for a very long time, so use ``ESARS`` for
    such a target. See chapter 07.

    Parameters
    ----------
    target : Target, callable or SciPy distribution
        The distribution to draw from. A function is taken to be the log-density h.
    start : sequence of float, optional
        The first support points. Spread them over all the mass, and do not let them depend on
        ``state``, because the rule for moving assumes that q does not depend on x.
        If there are fewer than three, points are added near each mode that is found.
    rng : None, int or generator
        The source of uniforms, or a seed. Each trial takes three uniforms.
    domain : (float, float), optional
        An interval to use in place of the target's own domain.
    state : float, optional
        Where the chain begins. By default it begins at the first candidate that is not rejected.

    Attributes
    ----------
    state : float or None
        The chain's latest value.
    moves : int
        The number of values that were new, and not repeats.

    Examples
    --------
    >>> from course import ars
    >>> chain = ars.ARMS(lambda x: -((x * x - 4) ** 2) / 8, start=[-3, -1, 0, 1, 3], rng=1)
    >>> x = chain.sample(10_000)
    >>> print(f"{(x > 0).mean():.1f}")  # The two modes have equal mass.
    0.5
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
        self.moves = 0
        self._x, self._h_x = nan, -inf  # the state, and the log-density there
        if state is not None:
            self._begin_at(state)

    @property
    def state(self) -> float | None:
        """The chain's latest value, or None if it has not begun."""
        return None if isnan(self._x) else self._x

    def _trial(self) -> Trial:
        """Make one trial. ``sample(n)`` repeats trials until n of them have given a value."""
        # 1. Draw a candidate y from q. There is no squeeze. If y fails the rejection test, it joins
        # the support, and the trial gives no value.
        v, u, u_move = self._uniforms(3)
        y, log_q_y, _ = self._candidate(v)  # by the inverse transform, as in ARS
        h_y = self._checked_log_density(y, log_q_y)
        if log(u) + log_q_y > h_y:
            self._add_to_support(y, h_y, log_q_y)
            return Trial(y, u, "rejected", value=None, log_density=h_y)

        # 2. The Metropolis-Hastings step, with the weights w = max(1, f / q).
        x, h_x, log_q_x = self._current_state()
        log_w_x = max(0, h_x - log_q_x)
        log_w_y = max(0, h_y - log_q_y)
        if log(u_move) <= log_w_y - log_w_x:
            self._move_to(y, h_y)
            return Trial(y, u, "accepted", value=y, log_density=h_y)
        return Trial(y, u, "stayed", value=x, log_density=h_y)  # The state x is recorded again.

    def _log_q(self, x: float) -> float:
        """Return the log of the envelope at x.

        This is written for you to read. The sampler runs ``_tuned_envelope``, which gives the same.
        """
        s, h = self._knots.x, self._knots.y  # the support points, and the log-density there

        def L(j: int) -> float:
            return h[j] + (h[j + 1] - h[j]) / (s[j + 1] - s[j]) * (x - s[j])

        chords = range(len(s) - 1)
        i = int(s.searchsorted(x)) - 1  # x lies between s[i] and s[i + 1].
        neighbours = min(L(j) for j in (i - 1, i + 1) if j in chords)
        if i in chords:
            return max(L(i), neighbours)
        return neighbours  # In a tail, the outermost chord is extended.

    def _current_state(self) -> tuple[float, float, float]:
        """Return x, h(x) and log q(x). A chain that has not begun gets the weight 1."""
        if self.state is None:
            return nan, 0.0, 0.0
        return self._x, self._h_x, float(self._envelope._upper(self._x))

    def _move_to(self, y: float, h_y: float) -> None:
        self._x, self._h_x = y, h_y
        self.moves += 1

    # The rest is the set-up, and the tuned form: the same steps on whole arrays, for speed.

    def _begin_at(self, state: Any) -> None:
        if isinstance(state, np.ndarray) and state.size == 1:  # as sample(1) returns it
            state = state.item()
        (self._x,) = self._as_points(as_number(state, "state"), "state")
        with np.errstate(all="ignore"):
            self._h_x = self._evaluate(np.array([self._x])).item()
        if self._h_x == -inf or self.envelope.upper(self._x) == -inf:
            raise ValueError(f"The density is 0 at state={state:g}. Begin where it is positive.")

    def _searches_a_grid(self, start: Floats) -> bool:
        return start.size < 3

    def _first_support(self, start: Floats) -> Floats:
        if start.size >= 3:
            return start
        return np.union1d(start, landmarks(self._survey, self._h))

    def _tuned_envelope(self) -> Envelope:
        own = self._knots.chords()
        neighbours = self._knots.neighbouring_chords()
        own_is_higher = (neighbours[0] < own[0]) | (neighbours[1] > own[1])
        (upper,) = self._knots.lines(np.where(own_is_higher, own, neighbours))
        return Envelope(self._knots.x.copy(), upper)

    def _tuned_outcome(self, batch: Batch, uniforms: Floats) -> tuple[Floats, Points]:
        values, _ = self._tuned_walk(batch, uniforms)
        return values, batch.evaluated.chosen(~batch.passed)

    def _tuned_walk(self, batch: Batch, uniforms: Floats) -> tuple[Floats, Points]:
        """Return the chain's values during a batch, and the points that were not kept."""
        state = Points(*np.array(self._current_state())[:, None])
        candidates = batch.evaluated.chosen(batch.passed)
        states, not_kept, moves = metropolis_steps(state, candidates, uniforms[batch.passed, 2])
        if moves:
            self._x, self._h_x = states.x[-1].item(), states.h[-1].item()
            self.moves += moves
        return states.x, not_kept


class IA2RMS(ARMS):
    """Independent doubly adaptive rejection Metropolis sampling (Martino, Read and Luengo).

    This is ``ARMS`` with a third step, which adapts the envelope q where it lies under the density
    f. After each Metropolis-Hastings step, either the old state or the candidate was *not* kept.
    That point joins the support with probability::

        max(0, 1 - q / f)

    As q approaches f, the chain's values become nearly independent. A mode that no candidate
    reaches is still missed. See chapter 07.

    Parameters
    ----------
    target : Target, callable or SciPy distribution
        The distribution to draw from. A function is taken to be the log-density h = log f.
    start : sequence of float, optional
        The first support points. Spread them over all the mass, and do not let them depend on
        ``state``, because the rule for moving assumes that q does not depend on x.
        If there are fewer than three, points are added near each mode that is found.
    rng : None, int or generator
        The source of uniforms, or a seed. Each trial takes four uniforms.
    domain : (float, float), optional
        An interval to use in place of the target's own domain.
    state : float, optional
        Where the chain begins. By default it begins at the first candidate that is not rejected.

    Attributes
    ----------
    state : float or None
        The chain's latest value.
    moves : int
        The number of values that were new, and not repeats.

    Examples
    --------
    >>> from course import ars
    >>> chain = ars.IA2RMS(lambda x: -((x * x - 4) ** 2) / 8, start=[-3, -1, 0, 1, 3], rng=1)
    >>> x = chain.sample(10_000)
    >>> chain.moves > 9900  # Hardly any value is a repeat.
    True
    """

    _UNIFORMS = 4

    def _trial(self) -> Trial:
        """Make one trial. ``sample(n)`` repeats trials until n of them have given a value."""
        # 1. Draw a candidate y from q. There is no squeeze. If y fails the rejection test, it joins
        # the support, and the trial gives no value.
        v, u, u_move, u_add = self._uniforms(4)
        y, log_q_y, _ = self._candidate(v)  # by the inverse transform, as in ARS
        h_y = self._checked_log_density(y, log_q_y)
        if log(u) + log_q_y > h_y:
            self._add_to_support(y, h_y, log_q_y)
            return Trial(y, u, "rejected", value=None, log_density=h_y)

        # 2. The Metropolis-Hastings step, with the weights w = max(1, f / q).
        x, h_x, log_q_x = self._current_state()
        log_w_x = max(0, h_x - log_q_x)
        log_w_y = max(0, h_y - log_q_y)
        if log(u_move) <= log_w_y - log_w_x:
            self._move_to(y, h_y)
            trial = Trial(y, u, "accepted", value=y, log_density=h_y)
            not_kept, h, log_q = x, h_x, log_q_x
        else:
            trial = Trial(y, u, "stayed", value=x, log_density=h_y)  # x is recorded again.
            not_kept, h, log_q = y, h_y, log_q_y

        # 3. The point that was not kept joins the support with probability max(0, 1 - q / f).
        if log(u_add) > log_q - h:
            self._add_to_support(not_kept, h, log_q)
        return trial

    def _log_q(self, x: float) -> float:
        """Return the log of the envelope at x. It is the same envelope as that of ARMS.

        This is written for you to read. The sampler runs a tuned form, which gives the same.
        """
        s, h = self._knots.x, self._knots.y  # the support points, and the log-density there

        def L(j: int) -> float:
            return h[j] + (h[j + 1] - h[j]) / (s[j + 1] - s[j]) * (x - s[j])

        chords = range(len(s) - 1)
        i = int(s.searchsorted(x)) - 1  # x lies between s[i] and s[i + 1].
        neighbours = min(L(j) for j in (i - 1, i + 1) if j in chords)
        if i in chords:
            return max(L(i), neighbours)
        return neighbours  # In a tail, the outermost chord is extended.

    # The tuned form: the same steps on whole arrays, for speed.

    def _tuned_outcome(self, batch: Batch, uniforms: Floats) -> tuple[Floats, Points]:
        values, not_kept = self._tuned_walk(batch, uniforms)
        joins = np.log(uniforms[batch.passed, 3]) > not_kept.upper - not_kept.h
        rejected = batch.evaluated.chosen(~batch.passed)
        return values, rejected.joined(not_kept.chosen(joins))
