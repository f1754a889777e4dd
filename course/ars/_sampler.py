"""The loop that every sampler shares: draw under the envelope, judge, and refine."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_integer, as_series
from course._core.rng import RNG, uniforms
from course.ars._envelope import MANY, Envelope, Indices
from course.ars._knots import Knots
from course.ars._shape import without_rough_tails
from course.ars._survey import Survey, survey
from course.ars._target import as_target
from course.variates import EnvelopeError

_MOST_ADDED = 500  # support points; then the envelope stays as it is
_SETTLED = 1e-3  # a batch with a smaller share of points to offer changes nothing
_LARGEST_BATCH = 2**14
_PATIENCE = 5000  # batches in a row with nothing kept


@dataclass(frozen=True)
class Step:
    """One trial.

    Attributes
    ----------
    x, u : float
        The candidate, and the uniform that sets its height under the envelope.
    verdict : str
        "squeezed" or "accepted" if x was kept, and "rejected" if it was above the density. In a
        Markov chain it is "stayed" if x passed that test, but the chain declined to move there.
    value : float or None
        What the trial added to the sample: x, the chain's old state, or nothing.
    log_density : float or None
        At x, unless the squeeze spared the call.
    envelope, refined : Envelope
        The one that x was drawn from, and the one that the next trial will use.
    """

    x: float
    u: float
    verdict: Literal["squeezed", "accepted", "rejected", "stayed"]
    value: float | None
    log_density: float | None = field(repr=False)
    envelope: Envelope = field(repr=False)
    refined: Envelope = field(repr=False)

    @property
    def log_height(self) -> float:
        """The logarithm of the point's height. It passes if the log-density is higher."""
        return float(np.log(self.u) + self.envelope.upper(self.x))

    @property
    def added(self) -> Floats:
        """The points that joined the support."""
        return np.setdiff1d(self.refined.support, self.envelope.support)


class Lesson(NamedTuple):
    """Points that should join the support, their log-density, and the envelope's there."""

    x: Floats
    y: Floats
    top: Floats


class Batch(NamedTuple):
    """Trials under one envelope. ``y`` and ``top`` are only for those that were ``evaluated``."""

    x: Floats
    u: Floats  # a row for each trial
    passed: NDArray[np.bool_]
    evaluated: Indices
    y: Floats
    top: Floats

    def rejected(self) -> Lesson:
        i = np.flatnonzero(~self.passed[self.evaluated])
        return Lesson(self.x[self.evaluated[i]], self.y[i], self.top[i])


class Sampler:
    """What all the adaptive samplers offer. Each subclass supplies its own envelope.

    Attributes
    ----------
    target : Target
    trials, accepted : int
        How many candidates were drawn, and how many were under the density.
    evaluations : int
        How many candidates needed the log-density. Set-up and slopes are not counted.
    """

    _UNIFORMS = 2  # for each trial
    _REMEDY = ""  # for an envelope that fails

    def __init__(
        self,
        target: Any,
        start: ArrayLike | None,
        rng: RNG,
        check: bool,
        domain: tuple[float, float] | None = None,
    ) -> None:
        self.target, self._draw, self._check = as_target(target, domain), uniforms(rng), check
        self.trials = self.accepted = self.evaluations = self._streak = 0
        self._lesson: Lesson | None = None
        self._failure: ValueError | None = None
        given = np.empty(0) if start is None else self._as_points(start, "start")
        with np.errstate(all="ignore"):
            self._survey = found = survey(self.target, given)
            self._knots = Knots(self.target._curve, self.target._slope, found.domain, found.noise)
            x = self._within(self._prepare(self._within(given)))
            self._grow(x, self.target._evaluate(x))
            self._most = self.support.size + _MOST_ADDED
            found = self._survey
            self._verify(found.x, found.y, self.envelope._upper(found.x))

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}: {self.accepted:,} values from {self.trials:,} trials, "
            f"{self._envelope.support.size if self._failure else self.support.size} support points"
        )

    @property
    def envelope(self) -> Envelope:
        """The envelope that the next trial will use."""
        if self._failure:
            raise self._failure
        if self._lesson is not None:  # it has waited, since a Gibbs sampler never needs it
            lesson, self._lesson = self._lesson, None
            with np.errstate(all="ignore"):
                self._refine(lesson)
        return self._envelope

    @property
    def support(self) -> Floats:
        """The points that the present envelope is built on."""
        return self.envelope.support

    @property
    def acceptance_rate(self) -> float:
        """The share of the candidates so far that were under the density."""
        if not self.trials:
            raise ValueError("Nothing has been tried yet. Call sample or steps first.")
        return self.accepted / self.trials

    def steps(self, n: int) -> Iterator[Step]:
        """Yield every trial, one at a time, until n values have been drawn."""
        return self._steps(as_integer(n, "n", low=0))

    def sample(self, n: int) -> Floats:
        """Draw n values, quickly.

        The envelope is refined after each batch, and not after each trial. A batch is at most
        half of all drawn so far. So the law is that of ``steps``, but the values differ.
        """
        values, done, size = np.empty(as_integer(n, "n", low=0)), 0, _LARGEST_BATCH
        while done < n:
            new = self._round(min(n - done, self.accepted // 2 + 1, size))[1]
            size = min(2 * new.size + 1, _LARGEST_BATCH)  # small, while the envelope is poor
            values[done : done + new.size] = new
            done += new.size
        return values

    # What makes each method different

    def _prepare(self, start: Floats) -> Floats:
        """Study the target, and return the first support points. ``start`` may be empty."""
        raise NotImplementedError

    def _cover(self) -> Envelope:
        """Build the envelope on the present support."""
        raise NotImplementedError

    def _conclude(self, batch: Batch) -> tuple[Floats, Lesson]:
        """The values for the sample, and the points for the support: all that were evaluated."""
        return batch.x[batch.passed], Lesson(batch.x[batch.evaluated], batch.y, batch.top)

    def _add(self, x: Floats, y: Floats) -> None:
        self._knots.add(x, y)

    def _cut_rough_tails(self) -> Survey:
        self._survey = without_rough_tails(self._survey, self.target._curve)
        self._knots.domain = self._survey.domain
        return self._survey

    def _within(self, x: Floats) -> Floats:
        """The sorted points x, without those where the survey found no mass."""
        low, high = self._survey.domain
        return x[x.searchsorted(low, "right") : x.searchsorted(high)] if x.size else x

    # The loop

    def _steps(self, n: int) -> Iterator[Step]:
        while n:
            before = self.envelope
            batch, new = self._round(1)
            x, value = batch.x.item(), new.item() if new.size else None
            y = batch.y.item() if batch.y.size else None
            kept = "squeezed" if y is None else "accepted" if value == x else "stayed"
            verdict: Any = "rejected" if value is None else kept
            n -= new.size
            yield Step(x, batch.u[0, 1].item(), verdict, value, y, before, self.envelope)

    def _round(self, size: int) -> tuple[Batch, Floats]:
        u = self._draw(self._UNIFORMS * size).reshape(size, -1)
        with np.errstate(all="ignore"):
            batch = self._judge(u)
            values, lesson = self._conclude(batch)
        if lesson.x.size > size * _SETTLED and self.support.size < self._most:
            self._lesson = lesson
        self.trials += size
        self.accepted += values.size
        self.evaluations += batch.y.size
        self._streak = 0 if values.size else self._streak + 1
        if self._streak >= _PATIENCE:
            raise ValueError(
                f"Over {_PATIENCE:,} candidates in a row were rejected. Leave start= out, or put "
                "its points round the mass. If rng is an LCG, check its period."
            )
        return batch, values

    def _judge(self, u: Floats) -> Batch:
        """Try the squeeze first, and call the log-density only where that fails."""
        envelope, height = self.envelope, u[:, 1]
        x, piece = envelope._locate(u[:, 0])
        quick = x.size >= MANY and envelope._lower is not None
        open_ = (height > envelope._floor[piece]).nonzero()[0] if quick else np.arange(x.size)
        if envelope._lower is None:
            top = envelope._upper(x, piece)
        else:
            top = envelope._upper(x[open_], piece[open_])
            above = ~(np.log(height[open_]) + top <= envelope._lower(x[open_]))
            open_, top = open_[above], top[above]
        passed = np.ones(x.size, bool)
        if not open_.size:
            return Batch(x, u, passed, open_, top, top)
        which = slice(None) if open_.size == x.size else open_
        y = self.target._evaluate(x[which])
        self._verify(x[which], y, top)
        passed[which] = np.log(height[which]) + top <= y
        return Batch(x, u, passed, open_, y, top)

    def _refine(self, lesson: Lesson) -> None:
        """Add one point to each interval that has one to offer."""
        # A candidate that was rounded onto a support point came from the higher side.
        sides = [self._envelope._upper(np.nextafter(lesson.x, end)) for end in (-np.inf, np.inf)]
        moved = np.where(sides[1] > sides[0], np.nextafter(lesson.x, np.inf), lesson.x)
        found = np.unique(np.searchsorted(self.support, moved), return_index=True)
        interval, first = (column[: self._most - self.support.size] for column in found)
        x, y, top = (column[first] for column in lesson)
        left, right = self._knots.ends[interval], self._knots.ends[interval + 1]
        # A point next to an old one, or very far under the envelope, teaches less than the middle.
        tail = (interval == 0) | (interval == self.support.size)
        poor = (top - y > 100) | (~tail & (np.minimum(x - left, right - x) < 1e-4 * (right - left)))
        inner = np.where(interval == 0, right, left)
        for _ in range(60):
            if not poor.any():
                break
            x[poor] = np.where(tail, inner + x, left + right)[poor] / 2
            y[poor] = self.target._evaluate(x[poor])
            # A power of a very small density is lost to rounding, so go on halving.
            poor &= tail & (top - y > 100) & bool(self._knots.power)
        usable = (left < x) & (x < right) & (y > -np.inf)
        if usable.any():
            self._grow(x[usable], y[usable])

    def _grow(self, x: Floats, y: Floats) -> None:
        """Add the points, and then more wherever the envelope's area is still infinite."""
        for _ in range(200):
            self._add(x, y)
            envelope = self._cover()
            if envelope.log_area < np.inf:
                self._envelope = envelope
                return
            x = self._repairs(envelope)
            y = self.target._curve(x, forgive=True)
            if not (x.size and np.isfinite(y).all() and envelope.support.size < 2000):
                break
        self._failure = ValueError(
            f"{type(self).__name__} finds no envelope of finite area. The target is improper, or "
            "its tails are too heavy for this method. Bound the domain, or try IA2RMS or ESARS."
        )
        raise self._failure

    def _repairs(self, envelope: Envelope) -> Floats:
        """Halve each interval of infinite area. In a tail, go past the mass, or twice as far."""
        ends, (first, last) = self._knots.ends, self._survey.shoulders()
        endless = ~(envelope._log_areas < np.inf)
        bad = np.unique(np.searchsorted(ends, envelope.edges[:-1][endless], "right")) - 1
        left, right = ends[bad], ends[bad + 1]
        x = left + (right - left) / 2
        x = np.where(left > -np.inf, x, np.where(first < right, first, 2 * right - last))
        x = np.where(right < np.inf, x, np.where(last > left, last, 2 * left - first))
        return x[(left < x) & (x < right)]

    # Checks

    def _verify(self, x: Floats, y: Floats, top: Floats) -> None:
        """Require the log-density to lie between the squeeze and the envelope."""
        if not self._check:
            return
        lower = self.envelope._lower
        bounds = [("envelope", top, y - top)]
        if lower is not None:
            bottom = lower(x)
            bounds.append(("squeeze", bottom, bottom - y))
        for name, bound, excess in bounds:
            if (i := self._beyond_doubt(excess, bound)).size:
                worst = i[np.fmax(y[i], bound[i]).argmax()]
                self._fail(
                    f"The {name} fails at x = {x[worst]:.6g}: the log-density is {y[worst]:.8g}, "
                    f"and the {name}'s logarithm {bound[worst]:.8g}.",
                    x[worst],
                )

    def _beyond_doubt(self, excess: Floats, y: Floats) -> Indices:
        """Where the excess is more than rounding. Far under the peak, a little more is let pass."""
        (i,) = (excess > 1e-7).nonzero()
        if i.size:
            i = i[
                excess[i] > 30 * self._survey.noise(y[i]) + 1e-6 * abs(y[i] - self._survey.y.max())
            ]
        return i

    def _between(self, upper: Floats, lower: Floats) -> Envelope:
        """The envelope and squeeze with these slopes, which must not be the wrong way round."""
        knots = self._knots
        if self._check:
            overlap = np.fmax(lower[0] - upper[0], upper[1] - lower[1])[1:-1]
            overlap *= knots.x[1:] - knots.x[:-1]
            if (crossed := self._beyond_doubt(overlap, np.minimum(knots.y[1:], knots.y[:-1]))).size:
                left, right = knots.x[crossed[0] : crossed[0] + 2]
                message = f"The envelope is under the squeeze between {left:.6g} and {right:.6g}."
                self._fail(message, (left + right) / 2)
        return Envelope(knots.x.copy(), *knots.lines(upper, lower))

    def _fail(self, fault: str, x: float) -> None:
        doubt = "Check the derivative that you gave. " * (self.target.derivative is not None)
        spoilt = " Discard the values drawn so far." * (self.accepted > 0)
        self._failure = EnvelopeError(f"{fault} {doubt}{self._REMEDY}{spoilt}", float(x))
        raise self._failure

    def _as_points(self, points: Any, name: str) -> Floats:
        x = np.unique(as_series([points] if np.isscalar(points) else points, name))
        low, high = self.target.domain
        if (outside := (x <= low) | (x >= high)).any():
            raise ValueError(
                f"{name} has the point {x[outside][0]:g}. Keep it strictly between {low:g} and "
                f"{high:g}, the ends of the domain."
            )
        return x
