"""The curves that acceptance-rejection compares, and the checks that they fit together."""

from typing import Any

import numpy as np

from course._core.distributions import distribution_behind, is_discrete, method_of
from course._core.functions import Curve, OnArrays, as_curve
from course._core.inputs import Floats, as_number

_ROUNDING = 1e-9  # The envelope may touch the density, so allow this relative error.
_NEGLIGIBLE = 1e-6  # The proportion of the target's mass that may lie where a formula fails.
_HALVINGS = 60  # After this many, two probabilities cannot be told apart.

# The probabilities at whose quantiles the curves are examined: 1,000 even steps, and both tails.
_TAILS = 10.0 ** -np.arange(4, 13)
_PROBES = np.unique([*_TAILS, 0.001, *((np.arange(1000) + 0.5) / 1000), 0.999, *(1 - _TAILS)])


class EnvelopeError(ValueError):
    """The error raised when the envelope is below the density, or the squeeze is above it.

    In either case the accepted values would have the wrong distribution. See chapter 05.

    Parameters
    ----------
    message : str
        What went wrong, and how to correct it.
    x : float, optional
        A point at which the envelope or the squeeze fails. It is kept as the attribute ``x``.

    Examples
    --------
    This density rises to 1.5 at x = 0.5, so a flat envelope of height 1 is too low.

    >>> from scipy import stats
    >>> from course import variates
    >>> try:
    ...     variates.Rejection(stats.beta(2, 2), stats.uniform(), bound=1)
    ... except variates.EnvelopeError as error:
    ...     print(f"{error.x:.2f}")
    0.50
    """

    def __init__(self, message: str, x: float | None = None) -> None:
        super().__init__(message)
        self.x = x


class _Formula(OnArrays):
    """A user's function, whose value is NaN wherever it gives no finite number."""

    def __call__(self, x: Floats, forgive: bool = True) -> Floats:
        y = super().__call__(x, forgive)
        return y if np.isfinite(y).all() else np.where(np.isfinite(y), y, np.nan)

    def require_finite(self, x: Floats) -> None:
        """Raise an error that says why the formula fails at x, if it does."""
        as_curve(self.function, self.name)(x)


class Curves:
    """The target density f, the proposal's density g and quantile function, M, and the squeeze.

    Where a formula fails, its value is NaN. Every comparison with NaN is false, so a candidate at
    such a point is rejected. That is correct only if the target has no mass there, and ``verify``
    checks this.
    """

    def __init__(self, density: Any, proposal: Any, bound: Any, squeeze: Any, check: bool) -> None:
        _require_continuous(density, proposal)
        self.bound = as_number(bound, "bound", above=0)
        self.f = _Formula(density, "density", method="pdf")
        self.g = _Formula(proposal, "proposal.pdf", method="pdf")
        self.squeeze: Curve = np.zeros_like if squeeze is None else _Formula(squeeze, "squeeze")
        self._quantile = _Formula(proposal, "proposal.ppf", method="ppf")
        self._check = check
        # Probabilities that have been examined, and whether a formula fails at their quantiles.
        self._examined = _PROBES
        self._fails = np.zeros(_PROBES.size, bool)
        if check:
            _require_support(density, proposal)
            x = self._quantile(_PROBES)
            self.verify(_PROBES, x, self.squeeze(x), self.f(x), self.bound * self.g(x))

    def proposal_quantile(self, v: Floats) -> Floats:
        """Return the candidates that the uniforms v give. Each must be a finite number."""
        x = self._quantile(v)
        if np.isnan(x).any():
            self._quantile.require_finite(v)
        return x

    def verify(self, v: Floats, x: Floats, squeeze: Floats, f: Floats, envelope: Floats) -> None:
        """Require squeeze <= f <= envelope at the candidates x, which came from the uniforms v."""
        failed = np.isnan(f) | np.isnan(envelope)
        if failed.any():
            if not self._has_no_mass_at(v[failed]):
                self._refuse_formula(v[failed])
            f = np.where(failed, 0, f)
        negative = f < -_ROUNDING * abs(envelope)
        if negative.any():
            raise ValueError(
                f"density({x[negative][0]:g}) is negative, but a density is never below 0. Make "
                "the function return 0 outside the range of the target distribution."
            )
        if not self._check:
            return
        if (f > envelope * (1 + _ROUNDING)).any():
            # The divisor is kept far enough from 0 that the ratio cannot overflow.
            ratio = f / np.maximum(envelope, np.finfo(float).tiny * np.maximum(f, 1))
            i = np.nanargmax(ratio)
            raise EnvelopeError(
                f"The envelope fails at x = {x[i]:.6g}: the density is {f[i]:.6g}, but the "
                f"envelope is only {envelope[i]:.6g}. The bound must be at least "
                f"{self.bound * float(ratio[i]):.6g}. If that number is huge, choose a proposal "
                "with heavier tails.",
                float(x[i]),
            )
        if (squeeze > f + _ROUNDING * envelope).any():
            i = np.nanargmax(squeeze - f)
            raise EnvelopeError(
                f"The squeeze fails at x = {x[i]:.6g}: the squeeze is {squeeze[i]:.6g}, but the "
                f"density is only {f[i]:.6g}. Lower the squeeze, or leave it out.",
                float(x[i]),
            )

    def _has_no_mass_at(self, failures: Floats) -> bool:
        """Say whether the target's mass is negligible round the quantiles where a formula fails.

        The target's mass is the integral of f/g over the proposal's probabilities v. Where a
        formula fails, f/g is estimated from the nearest points at which it works. Those points are
        moved closer by bisection, because a density may fall to 0 only at the very edge.
        """
        between_known_failures = np.interp(failures, self._examined, self._fails) == 1
        if between_known_failures.all():
            return True
        v = np.union1d(self._examined, failures[~between_known_failures])
        ratio = self._ratio(v)
        for _ in range(_HALVINGS):
            fails = ~np.isfinite(ratio)
            if fails.all():
                return False
            mass = np.interp(v, v[~fails], abs(ratio[~fails])) * np.gradient(v)
            if mass[fails].sum() < _NEGLIGIBLE * mass.sum():
                self._examined = v
                self._fails = fails
                return True
            edges = np.flatnonzero(np.diff(fails)) + 1
            middles = (v[edges - 1] + v[edges]) / 2
            v = np.insert(v, edges, middles)
            ratio = np.insert(ratio, edges, self._ratio(middles))
        return False

    def _ratio(self, v: Floats) -> Floats:
        """Return f/g at these quantiles of the proposal."""
        x = self._quantile(v)
        with np.errstate(all="ignore"):
            return self.f(x) / self.g(x)

    def _refuse_formula(self, failures: Floats) -> None:
        """Say which formula fails, at the failure that is nearest to the proposal's median."""
        x = self.proposal_quantile(failures[[abs(failures - 0.5).argmin()]])
        self.f.require_finite(x)
        self.g.require_finite(x)
        raise ValueError(f"The density or the proposal fails at x = {x[0]:g}. Check the formulas.")


def _require_continuous(density: Any, proposal: Any) -> None:
    """Refuse a target or a proposal that has no density."""
    if not (method_of(proposal, "pdf") and method_of(proposal, "ppf")) or is_discrete(proposal):
        raise ValueError(
            "proposal must be a continuous distribution with the methods pdf and ppf (or icdf), "
            f"such as scipy.stats.expon(), but it is {proposal!r}."
        )
    if is_discrete(density):
        raise ValueError(
            "density is a discrete distribution, but Rejection needs a continuous one. To draw "
            "from a discrete distribution, use variates.inversion or variates.Alias."
        )


def _require_support(density: Any, proposal: Any) -> None:
    """Refuse a target distribution that can take values which the proposal never gives."""
    target = distribution_behind(density)
    if hasattr(target, "support") and hasattr(proposal, "support"):
        low, high = target.support()
        first, last = proposal.support()
        if low < first or high > last:
            raise EnvelopeError(
                f"The target takes values from {low:g} to {high:g}, but the proposal only from "
                f"{first:g} to {last:g}. Widen the proposal. If you mean to truncate the target, "
                "pass its density as a plain function, such as lambda x: target.pdf(x)."
            )
