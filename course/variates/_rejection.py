"""Rejection sampling, with an optional squeeze and a check that the envelope holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from course._core.functions import as_curve
from course._core.inputs import Floats, as_integer, as_number
from course._core.rng import RNG, uniforms

_SLACK = 1 + 1e-9  # an envelope may touch the density, up to rounding
_LARGEST_BATCH = 2**16
_PATIENCE = 10**6  # rejections in a row
_TRIAL = np.dtype([("x", float), ("u", float), ("top", float), ("squeezed", bool), ("kept", bool)])


class EnvelopeError(ValueError):
    """The envelope is below the density, or the squeeze above it, at the point ``x``."""

    def __init__(self, message: str, x: float | None = None) -> None:
        super().__init__(message)
        self.x = x


@dataclass(frozen=True)
class Trial:
    """One candidate ``x``, its uniform ``u``, the ``envelope`` at x, and the ``verdict``."""

    x: float
    u: float
    envelope: float
    verdict: Literal["squeezed", "accepted", "rejected"]

    @property
    def height(self) -> float:
        """The height of the point under the envelope. It is kept if the density is higher."""
        return self.u * self.envelope

    @property
    def accepted(self) -> bool:
        """Whether x was kept, by the squeeze or by the density."""
        return self.verdict != "rejected"


class Rejection:
    """Draw points under the envelope ``bound * proposal.pdf``, and keep those under the density.

    Parameters
    ----------
    density : callable or SciPy distribution
        It need not integrate to 1. A plain function is taken to be 0 wherever the proposal cannot
        land. A distribution that reaches there is refused.
    proposal : SciPy distribution
        Or anything else with ``pdf`` and ``ppf``.
    bound : float
        The constant M with ``density(x) <= M * proposal.pdf(x)`` for all x.
    squeeze : callable, optional
        A cheap function below the density. Points under it are kept without calling the density.
    rng : optional
        Each trial takes two uniforms: the candidate's, then the height's. They are drawn ahead.
    check : bool
        Test the envelope and squeeze at 1,000 quantiles and far into both tails, and then wherever
        the density is called. No finite check can find every narrow spike.

    Attributes
    ----------
    trials, accepted, evaluations : int
        How many candidates were tried, were kept, and needed the density.
    """

    def __init__(
        self,
        density: Any,
        proposal: Any,
        bound: float,
        squeeze: Any = None,
        rng: RNG = None,
        check: bool = True,
    ) -> None:
        if not (hasattr(proposal, "pdf") and hasattr(proposal, "ppf")):
            raise ValueError(
                "proposal must be a continuous distribution with pdf and ppf, such as "
                f"scipy.stats.expon(), but it is {proposal!r}."
            )
        self._density = as_curve(density, "density", "pdf")
        self._pdf = as_curve(proposal.pdf, "proposal.pdf")
        self._ppf = as_curve(proposal.ppf, "proposal.ppf")
        self._squeeze = None if squeeze is None else as_curve(squeeze, "squeeze")
        self._bound, self._check = as_number(bound, "bound", above=0), check
        self._draw, self._ahead = uniforms(rng), np.empty(0, _TRIAL)
        self.trials = self.accepted = self.evaluations = self._streak = 0
        if check:
            _require_support(density, proposal)
            tails = 10.0 ** -np.arange(3, 13)
            x = self._ppf(np.concatenate([tails, (np.arange(1000) + 0.5) / 1000, 1 - tails]))
            self._evaluate(x, *self._bounds(x))

    def __repr__(self) -> str:
        return f"Rejection sampler: {self.accepted:,} kept in {self.trials:,} trials"

    @property
    def acceptance_rate(self) -> float:
        """The share of the candidates so far that were kept."""
        if not self.trials:
            raise ValueError("Nothing has been tried yet. Call sample or steps first.")
        return self.accepted / self.trials

    def sample(self, n: int) -> Floats:
        """Draw n values."""
        goal, pieces = self.accepted + as_integer(n, "n", low=0), [np.empty(0)]
        while missing := goal - self.accepted:
            kept = np.flatnonzero(self._upcoming(missing)["kept"])
            used = self._take(kept[missing - 1] + 1 if kept.size >= missing else self._ahead.size)
            pieces.append(used["x"][used["kept"]])
        return np.concatenate(pieces)

    def steps(self, n: int) -> Iterator[Trial]:
        """Yield every trial until n values are kept: the same values as ``sample(n)`` gives."""
        return self._steps(as_integer(n, "n", low=0))

    def _steps(self, n: int) -> Iterator[Trial]:
        goal = self.accepted + n
        while self.accepted < goal:
            self._upcoming(goal - self.accepted)
            x, u, top, squeezed, kept = self._take(1)[0].item()
            yield Trial(x, u, top, "squeezed" if squeezed else "accepted" if kept else "rejected")

    def _upcoming(self, wanted: int) -> NDArray[Any]:
        """The trials made but not yet used. If none are, make enough for ``wanted`` values."""
        if not self._ahead.size:
            size = min(_LARGEST_BATCH, 32 + wanted * (self.trials + 1) // (self.accepted + 1))
            first, u = self._draw(2 * size).reshape(size, 2).T
            x = self._ppf(first)
            floor, top = self._bounds(x)
            squeezed = u * top < floor
            kept, hard = squeezed.copy(), ~squeezed
            kept[hard] = (u * top)[hard] < self._evaluate(x[hard], floor[hard], top[hard])
            self._ahead = np.asarray(np.rec.fromarrays([x, u, top, squeezed, kept], dtype=_TRIAL))
        return self._ahead

    def _take(self, count: int) -> NDArray[Any]:
        used, self._ahead = self._ahead[:count], self._ahead[count:]
        self.trials += used.size
        self.accepted += int(used["kept"].sum())
        self.evaluations += int(used.size - used["squeezed"].sum())
        self._streak = 0 if used["kept"].any() else self._streak + used.size
        if self._streak >= _PATIENCE:
            raise ValueError(
                f"{self._streak:,} candidates in a row were rejected. Lower the bound, or move the "
                "proposal to where the density is. If rng is an LCG, check its period."
            )
        return used

    def _bounds(self, x: Floats) -> tuple[Floats, Floats]:
        return self._squeeze(x) if self._squeeze else np.zeros(x.size), self._bound * self._pdf(x)

    def _evaluate(self, x: Floats, floor: Floats, top: Floats) -> Floats:
        """The density at x, checked to lie between the squeeze and the envelope."""
        f = self._density(x)
        if f.size and f.min() < 0:
            raise ValueError(
                f"density({x[f.argmin()]:g}) is negative. Make it 0 outside the target's range."
            )
        if self._check and (f > top * _SLACK).any():
            ratio = f / np.maximum(top, np.finfo(float).tiny * np.maximum(f, 1))
            i = ratio.argmax()
            raise EnvelopeError(
                f"The envelope fails at x = {x[i]:.6g}: the density is {f[i]:.6g} and the envelope "
                f"{top[i]:.6g}. The bound must be at least {self._bound * float(ratio[i]):.6g}; "
                "if that is huge, choose a proposal with heavier tails.",
                float(x[i]),
            )
        if self._check and (floor > f + top * (_SLACK - 1)).any():
            i = (floor - f).argmax()
            raise EnvelopeError(
                f"The squeeze fails at x = {x[i]:.6g}: it is {floor[i]:.6g} and the density only "
                f"{f[i]:.6g}. Lower the squeeze, or leave it out.",
                float(x[i]),
            )
        return f


def _require_support(density: Any, proposal: Any) -> None:
    target = getattr(density, "__self__", density)
    if hasattr(target, "support") and hasattr(proposal, "support"):
        (low, high), (first, last) = target.support(), proposal.support()
        if low < first or high > last:
            raise EnvelopeError(
                f"The target runs from {low:g} to {high:g}, but the proposal only from {first:g} "
                f"to {last:g}. Widen the proposal or, to cut the target off, make it a function."
            )
