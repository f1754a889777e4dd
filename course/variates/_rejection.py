"""The acceptance-rejection method, with an optional squeeze."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, as_integer
from course._core.report import counted
from course._core.rng import RNG, uniforms
from course.variates._envelope import Curves

# A pickled error may name this module as the home of its class.
from course.variates._envelope import EnvelopeError as EnvelopeError

_SMALLEST_BATCH = 32
_LARGEST_BATCH = 2**16
_MOST_REJECTIONS = 10**6  # After this many rejections in a row, the sampler gives up.
_TRIAL_FIELDS = np.dtype(
    [("x", float), ("u", float), ("envelope", float), ("squeezed", bool), ("accepted", bool)]
)


@dataclass(frozen=True)
class Trial:
    """One trial of the acceptance-rejection method, as ``Rejection.steps`` reports it.

    See chapter 05.

    Attributes
    ----------
    x : float
        The candidate, which was drawn from the proposal.
    u : float
        The uniform that sets the height of the point under the envelope.
    envelope : float
        The height M g(x) of the envelope at the candidate.
    verdict : {"squeezed", "accepted", "rejected"}
        "squeezed" means that the squeeze accepted the candidate, without evaluating the density.

    Examples
    --------
    >>> from course import variates
    >>> trial = variates.Trial(x=0.75, u=0.125, envelope=2.0, verdict="accepted")
    >>> trial.height, trial.accepted
    (0.25, True)
    """

    x: float
    u: float
    envelope: float
    verdict: Literal["squeezed", "accepted", "rejected"]

    @property
    def height(self) -> float:
        """The height u M g(x) of the point. The candidate is accepted if the density is higher."""
        return self.u * self.envelope

    @property
    def accepted(self) -> bool:
        """Whether the candidate was accepted, either by the squeeze or by the density."""
        return self.verdict != "rejected"


class Rejection:
    """Draw values from a density f by the acceptance-rejection method.

    The proposal g is a density that we can already draw from. The bound M is large enough that
    the envelope M g(x) is at least f(x) everywhere. One trial is::

        1. Draw a candidate X from g, and a uniform U.
        2. Accept X if U M g(X) < f(X). Otherwise reject it.

    Trials are repeated until enough candidates have been accepted. The accepted values have a
    density proportional to f. If f integrates to 1, each value needs M trials on average.
    See chapter 05.

    Parameters
    ----------
    density : callable or SciPy distribution
        The target density f. It need not integrate to 1. The proposal must be able to give every
        value that the target can take. If it cannot, a SciPy distribution is refused. A plain
        function is not, and you then get values from the part of f that the proposal reaches.
        It does no harm if your formula gives NaN where the density is 0. For example, you may
        write ``sqrt(1 - x**2)``, although it has no value for x > 1.
    proposal : SciPy distribution
        The distribution g of the candidates. Any object with the methods ``pdf`` and ``ppf``
        (the quantile function) will do.
    bound : float
        The constant M.
    squeeze : callable, optional
        A function that is nowhere above f, and is quicker to evaluate. A point under the squeeze
        is also under f, so it is accepted without evaluating f. The values drawn are the same.
    rng : int, generator or None
        A seed, or a source of uniform random numbers. Each trial uses two uniforms: one for the
        candidate, and then U. They are drawn in batches, before they are needed.
    check : bool
        Whether to raise `EnvelopeError` if the envelope is below f, or the squeeze is above f.
        This is checked at about 1,000 points at the start, and then wherever f is evaluated. A
        narrow spike of f is therefore found only when a candidate lands on it.

    Attributes
    ----------
    trials : int
        The number of candidates that have been tried.
    accepted : int
        The number of candidates that have been accepted.
    evaluations : int
        The number of trials that needed a value of f, because the squeeze did not decide them.

    Examples
    --------
    With this small generator, the candidates 2/8 and 4/8 are rejected, and 6/8 is accepted.

    >>> from scipy import stats
    >>> from course import generators, variates
    >>> def f(x):
    ...     return 12 * x**2 * (1 - x)
    >>> tiny = generators.LCG(a=5, c=3, m=8, seed=3)
    >>> sampler = variates.Rejection(f, stats.uniform(), bound=2, rng=tiny)
    >>> sampler.sample(1).tolist()
    [0.75]
    >>> sampler.trials
    3
    """

    @staticmethod
    def _one_value(f: Any, proposal: Any, bound: float, rng: np.random.Generator) -> float:
        """The algorithm in plain form, for you to read. ``sample`` gives the same values."""
        while True:
            x = proposal.ppf(rng.random())  # Step 1: draw a candidate from g, by inversion.
            u = rng.random()
            if u * bound * proposal.pdf(x) < f(x):  # Step 2: accept it if the point is under f.
                return x

    # The fast form follows. It makes a batch of trials at once, and adds the squeeze and the
    # checks. The trials wait in a table, and sample and steps take them from it in order.

    def __init__(
        self,
        density: Any,
        proposal: Any,
        bound: float,
        squeeze: Any = None,
        rng: RNG = None,
        check: bool = True,
    ) -> None:
        self._curves = Curves(density, proposal, bound, squeeze, check)
        self._draw_uniforms = uniforms(rng)
        self._waiting = np.empty(0, _TRIAL_FIELDS)  # Trials that are made, but not yet used.
        self._rejections_in_a_row = 0
        self.trials = 0
        self.accepted = 0
        self.evaluations = 0

    def _make_trials(self, count: int) -> NDArray[Any]:
        """Carry out ``count`` independent trials together, and return a row for each."""
        curves = self._curves

        # Step 1: each trial gets two uniforms. v gives the candidate x, and u gives the height.
        v, u = self._draw_uniforms(2 * count).reshape(count, 2).T
        x = curves.proposal_quantile(v)
        envelope = curves.bound * curves.g(x)
        height = u * envelope

        # A point under the squeeze is accepted at once. If no squeeze was given, it is 0.
        squeeze = curves.squeeze(x)
        squeezed = height < squeeze
        accepted = squeezed.copy()

        # Step 2: each of the other points is accepted if it is under the density f.
        others = np.flatnonzero(~squeezed)  # These are the positions that are not squeezed.
        f = curves.f(x[others])
        accepted[others] = height[others] < f

        # If check is true, raise an error unless squeeze <= f <= envelope at these points.
        curves.verify(v[others], x[others], squeeze[others], f, envelope[others])
        table = np.rec.fromarrays([x, u, envelope, squeezed, accepted], dtype=_TRIAL_FIELDS)
        return np.asarray(table)

    def sample(self, n: int) -> Floats:
        """Repeat trials until n candidates have been accepted, and return those candidates.

        Parameters
        ----------
        n : int
            The number of values to draw.

        Returns
        -------
        numpy.ndarray
            The n accepted values, in the order in which they were drawn.
        """
        goal = self.accepted + as_integer(n, "n", low=0)

        values = [np.empty(0)]
        while self.accepted < goal:
            needed = goal - self.accepted
            self._refill(needed)
            # Stop at the trial that gives the last value needed. Later ones wait for the next call.
            accepted_so_far = np.cumsum(self._waiting["accepted"])
            trials = self._use(int(np.searchsorted(accepted_so_far, needed)) + 1)
            values.append(trials["x"][trials["accepted"]])
        return np.concatenate(values)

    def steps(self, n: int) -> Iterator[Trial]:
        """Show the trials one at a time, until n candidates have been accepted.

        Parameters
        ----------
        n : int
            The number of values to draw.

        Returns
        -------
        iterator of Trial
            Every trial, accepted or not. The accepted values are those that ``sample(n)`` gives.
        """
        return self._steps(as_integer(n, "n", low=0))

    @property
    def acceptance_rate(self) -> float:
        """The proportion of the candidates so far that were accepted."""
        if self.trials == 0:
            raise ValueError("Nothing has been tried yet. Call sample or steps first.")
        return self.accepted / self.trials

    def _steps(self, n: int) -> Iterator[Trial]:
        goal = self.accepted + n
        while self.accepted < goal:
            self._refill(goal - self.accepted)
            x, u, envelope, squeezed, accepted = self._use(1).item()
            if squeezed:
                yield Trial(x, u, envelope, "squeezed")
            else:
                yield Trial(x, u, envelope, "accepted" if accepted else "rejected")

    def _refill(self, needed: int) -> None:
        """If no trials are waiting, make about as many as ``needed`` more values will take."""
        if self._waiting.size == 0:
            expected = needed * (self.trials + 1) // (self.accepted + 1)
            self._waiting = self._make_trials(min(_SMALLEST_BATCH + expected, _LARGEST_BATCH))

    def _use(self, count: int) -> NDArray[Any]:
        """Take up to ``count`` of the waiting trials, and add them to the totals."""
        trials = self._waiting[:count]
        self._waiting = self._waiting[count:]
        successes = int(trials["accepted"].sum())
        self.trials += trials.size
        self.accepted += successes
        self.evaluations += trials.size - int(trials["squeezed"].sum())

        self._rejections_in_a_row = 0 if successes else self._rejections_in_a_row + trials.size
        if self._rejections_in_a_row >= _MOST_REJECTIONS:
            raise ValueError(
                f"{self._rejections_in_a_row:,} candidates in a row were rejected. Lower the "
                "bound, or move the proposal to where the density is high. If rng is an LCG, check "
                "its period."
            )
        return trials

    def __repr__(self) -> str:
        return f"Rejection sampler: {self.accepted:,} accepted in {counted(self.trials, 'trial')}"
