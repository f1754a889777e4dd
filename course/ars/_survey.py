"""A first look at a target: where its mass is, how wide it is, and whether it is proper.

The points at which the log-density h is evaluated for this purpose are called *probes*. The mass
near a probe is judged by the density there times a length, and is always kept as a logarithm.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from course._core.floats import last_true
from course._core.inputs import Floats
from course.ars._formula import Formula, first_of_each, merged

Domain = tuple[float, float]

_NEAR: Floats = np.exp2(np.arange(-20.0, 41, 2))  # distances from 1e-6 to 1e12
_FAR: Floats = np.exp2(np.arange(-496.0, 497, 4))  # distances from 1e-149 to 1e149
_AROUND = 2.0 ** np.concatenate([np.arange(-5, 8, 0.5), np.arange(8, 41, 2)])  # in peak widths
_EVEN = np.linspace(0, 1, 17)
_USUAL_DOUBLINGS = 40  # They change a distance by a factor of 1e12.
_FOURTH_DIFFERENCE = np.array([1.0, -4, 6, -4, 1])

# Each of these is a fall from the highest value, on the log scale.
NEGLIGIBLE = 25  # The mass is about 1e-11 of the whole.
UNREACHABLE = 45  # The mass is less than the gap between two neighbouring uniforms.
_VANISHED = 1e4  # The density is far below the smallest positive float.


@dataclass(frozen=True)
class Noise:
    """How large the rounding error in a function's value y may be.

    It is measured at the peak. Far below the peak, a formula such as log(1 - p) loses more digits,
    and ``in_tails`` is the extra error that must not be mistaken for a bend there.
    """

    floor: float
    in_tails: float = 1e-9

    def __call__(self, y: Any) -> Floats:
        return self.floor + 4e-15 * abs(y)


@dataclass(frozen=True)
class Survey:
    """The log-density ``y`` at the probes ``x``, within the ``domain`` where it is finite."""

    x: Floats
    y: Floats
    domain: Domain
    noise: Noise

    def shoulders(self, fall: float = 0.7) -> Floats:
        """Return two points, outside which the log-density is at least ``fall`` under its peak."""
        (high,) = (self.y > self.y.max() - fall).nonzero()
        first, last = high[0] - 1, high[-1] + 1
        left = self.x[first] if first >= 0 else self.domain[0]
        right = self.x[last] if last < self.x.size else self.domain[1]
        inset = (right - left) / 10  # An end of the domain cannot be a support point.
        if first < 0:
            left += inset
        if last == self.x.size:
            right -= inset
        return np.array([left, right])

    def narrowed(self, low: float, high: float) -> "Survey":
        """Return the same survey on a smaller domain."""
        inside = (low < self.x) & (self.x < high)
        return Survey(self.x[inside], self.y[inside], (low, high), self.noise)

    def has_mass_at(self, x: Floats) -> Any:
        """Say for each x whether the probes on its two sides leave room for any mass there."""
        low, high = self.domain
        before = np.maximum(self.x.searchsorted(x) - 1, 0)
        after = np.minimum(self.x.searchsorted(x), self.x.size - 1)
        to_the_end = np.minimum(np.minimum(x - low, high - x), abs(x - self.x[self.y.argmax()]))
        length = np.where(before < after, self.x[after] - self.x[before], to_the_end)
        mass = np.maximum(self.y[before], self.y[after]) + np.log(length)
        return (low < x) & (x < high) & (mass > self.log_mass() - NEGLIGIBLE)

    def log_mass(self) -> float:
        """Return a rough value of the logarithm of the whole mass."""
        masses = np.minimum(self.y[1:], self.y[:-1]) + np.log(np.diff(self.x))
        return float(masses.max(initial=-np.inf))


def survey(h: Formula, hints: Floats) -> Survey:
    """Probe at every scale, close in on the highest probe, and probe again from there."""
    x, y = _probe(h, _ladder(h.domain, hints, _NEAR), h.domain)
    if _open_tail(x, y, h.domain):
        x, y = _probe(h, _ladder(h.domain, hints, _FAR), h.domain)
        _require_proper(h, x, y)
    x, y, domain = _trim(h, x, y, h.domain)
    peak, height, x, y = _climb(h, x, y, domain)

    # The peak's width on each side is the distance to the first probe that is lower by 1.
    fallen = x[y < height - 1]
    span = x[-1] - x[0]
    cut = fallen.searchsorted(peak)
    left = peak - (fallen[cut - 1] if cut else max(domain[0], x[0] - span))
    right = (fallen[cut] if cut < fallen.size else min(domain[1], x[-1] + span)) - peak
    around = np.concatenate([peak - left * _AROUND, peak + right * _AROUND])
    x, y = merged((x, y), _probe(h, around, domain))
    x, y, domain = _trim(h, x, y, domain)
    noise = _measure_noise(h, peak, right if right > left else -left, height)
    return Survey(*reliable(x, y), domain, noise)


def reliable(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Drop each value that is not finite, or may be the log of a density that nearly underflows.

    Floats between exp(-746) and exp(-708) have few digits, so their logarithms seem to bend.
    """
    keep = np.isfinite(y)
    if y[keep].max(initial=-np.inf) >= -650:
        keep &= abs(y + 727) > 19
    return x[keep], y[keep]


def end_of_the_mass(h: Formula, found: Survey, outermost: float, side: int) -> float:
    """Return a point beyond ``outermost`` at which the domain can end without losing any mass.

    ``side`` is 0 for the left end and -1 for the right end.
    """
    end = found.domain[side]
    doublings = np.arange(1, 500)
    if math.isfinite(end):
        x = end + (outermost - end) * 0.5**doublings
        lengths = abs(x - end)
    else:
        lengths = np.ptp(found.shoulders()) * 2.0**doublings
        x = outermost + np.sign(end) * lengths
    usable = (found.domain[0] < x) & (x < found.domain[1]) & (x != outermost)
    x, lengths = x[usable], lengths[usable]
    y = h(x[:_USUAL_DOUBLINGS])
    mass = y + np.log(lengths[: y.size]) - found.log_mass()
    if (mass[-1:] > -UNREACHABLE).any():
        y = h(x)
        mass = y + np.log(lengths) - found.log_mass()
    (finite,) = np.isfinite(y).nonzero()
    if not finite.size:  # The outermost point is already as close to the end as floats allow.
        return float(np.nextafter(outermost, end))
    keeps_rising = y[finite[-1]] > y[finite[-10:]][0] + 0.01
    if keeps_rising or mass[finite[-1]] > -NEGLIGIBLE:
        raise ValueError(
            f"The density has no upper bound near {end:g}, or too much of its mass is close to "
            "that end, so no chord can cover it. Move the end of the domain, or change the "
            "variable. If the density is infinite at 0, sample log x."
        )
    # Go on for as long as the density is positive, but not to a point where the formula fails.
    wanted = mass > -UNREACHABLE
    wanted[:_USUAL_DOUBLINGS] |= y[:_USUAL_DOUBLINGS] > found.y.max() - _VANISHED
    past_the_mass = np.flatnonzero(wanted).max(initial=-1) + 1
    return float(x[finite[min(int(finite.searchsorted(past_the_mass)), finite.size - 1)]])


# Probing


def _ladder(domain: Domain, hints: Floats, distances: Floats) -> Floats:
    """Return points at these distances from the middle hint (or 0), and from each end.

    An infinite end gives points that are not finite, which ``_probe`` drops.
    """
    low, high = domain
    origin = hints[hints.size // 2] if hints.size else 0.0
    parts = [hints, np.array([origin]), origin - distances, origin + distances]
    if math.isfinite(low) or math.isfinite(high):
        parts += [low + distances, high - distances, low + (high - low) * _EVEN]
    return np.concatenate(parts)


def _probe(h: Formula, x: Floats, domain: Domain) -> tuple[Floats, Floats]:
    """Evaluate h at the points that are inside the domain. NaN marks a failure or an overflow."""
    x.sort()
    x = x[x.searchsorted(domain[0], "right") : x.searchsorted(domain[1])]
    x = x[first_of_each(x)]
    y = h(x)
    finite = np.isfinite(y)
    if np.count_nonzero(finite) == y.size:
        return x, y
    y = np.where(y == np.inf, np.nan, y)
    # The density may touch 0 at a single point, and such a probe tells us nothing.
    lone = np.flatnonzero((y[1:-1] == -np.inf) & finite[:-2] & finite[2:]) + 1
    beside = h(x[lone] + 1e-6 * (x[lone + 1] - x[lone]))
    zeros = lone[np.isfinite(beside)]
    return np.delete(x, zeros), np.delete(y, zeros)


def _climb(h: Formula, x: Floats, y: Floats, domain: Domain) -> tuple[float, float, Floats, Floats]:
    """Close in on the highest probe until h is level. Return the peak, its height, and probes."""
    left, right = domain
    seen = [(x, y)]
    best = int(y.argmax())
    while True:
        peak = x[best]
        if best > 0:
            left = x[best - 1]
        if best + 1 < x.size:
            right = x[best + 1]
        if not right - left > 256 * math.ulp(peak) + 1e-290:
            raise ValueError(
                f"Near {peak:g} the density has no upper bound, or it is too narrow for floats. "
                "Drop large constants from logpdf, or change the variable. If the density is "
                "infinite at 0, sample log x. If it is narrow, sample the distance from the mode."
            )
        x = left + (right - left) * _EVEN[1:-1]
        x[abs(x - peak).argmin()] = peak
        y = h(x)
        best = int(np.fmax(y, -np.inf).argmax())
        if _is_level(y, best):
            return x[best], y[best], *merged(*seen, (x, y))
        failed = np.isnan(y)
        seen += [(x[::7], y[::7]), (x[failed], y[failed])]


def _is_level(y: Floats, best: int) -> bool:
    """Say whether at least two of the probes near the highest one are almost as high."""
    return bool(np.count_nonzero(y[max(best - 2, 0) : best + 3] > y[best] - 0.5) >= 3)


def _measure_noise(h: Formula, peak: float, width: float, height: float) -> Noise:
    """Measure the rounding error. The fourth differences at ten close points hold nothing else."""
    first = peak + width / 50
    step = (first + width * 6e-6) - first or math.ulp(first)  # This makes the steps exactly equal.
    y = h(first + step * np.arange(10))
    noise = Noise(1e-13 + float(abs(np.correlate(y, _FOURTH_DIFFERENCE)).max()))
    if not noise(height) < 0.01:
        raise ValueError(
            f"Near {peak:g}, logpdf is about {height:.3g}, and its changes are lost in rounding "
            "error or in noise. It must not be random. Drop large constants from it, and measure "
            "x from a point near the mode."
        )
    return noise


# Is the target proper?


def _open_tail(x: Floats, y: Floats, domain: Domain) -> float:
    """Return an infinite end towards which the probes have not seen the mass die away, or 0."""
    y = np.fmax(y, -np.inf)
    if x.size < 3 or y.max() == -np.inf:
        return np.inf
    best = y.argmax()
    mass = y - y[best] + np.log(abs(x - x[best]))  # of an interval that is as long as it is far
    negligible = mass.max() - NEGLIGIBLE
    for end, outer, inner in (domain[0], 0, 1), (domain[1], -1, -2):
        falls = mass[outer] < mass[inner] or y[inner] == -np.inf
        dies_away = y[outer] < y[best] and falls and mass[outer] < negligible
        if math.isinf(end) and y[outer] > -np.inf and not dies_away:
            return end
    return 0


def _require_proper(h: Formula, x: Floats, y: Floats) -> None:
    if not x.size:
        raise ValueError(
            "The domain is too narrow, or too far from 0, for floats. Shift and rescale the "
            "variable."
        )
    if not (y > -np.inf).any():
        h.require_no_failure(x[[abs(x - 1).argmin()]])
        raise ValueError(
            "logpdf is not finite at any point that was tried. Pass start=[x] with an x where it "
            "is finite, or set domain=. Write the logarithm of the density as a formula, because "
            "np.log(pdf) underflows far from the mode."
        )
    end = _open_tail(x, y, h.domain)
    if end:
        raise ValueError(
            f"The target seems to be improper, because its mass does not die away towards {end:g}. "
            "Check the signs in logpdf, check that it is the logarithm of the density, or set "
            "domain=."
        )


# Where the formula fails


def _trim(h: Formula, x: Floats, y: Floats, domain: Domain) -> tuple[Floats, Floats, Domain]:
    """Narrow the domain to where h is finite, and drop the probes at which it is not."""
    if np.count_nonzero(y > -np.inf) == y.size:
        return x, y, domain
    hole_edges: list[float] = []
    low = _find_end(h, x[::-1], y[::-1], domain[0], hole_edges)
    high = _find_end(h, x, y, domain[1], hole_edges)
    keep = (low < x) & (x < high) & (y > -np.inf)
    x, y = merged((x[keep], y[keep]), _probe(h, np.array(hole_edges), (low, high)))
    if (low, high) == domain:
        return x, y, domain
    x, y = merged((x, y), _probe(h, low + (high - low) * _EVEN, (low, high)))
    if not (y > -np.inf).any():
        x, y = _probe(h, np.concatenate([low + _FAR, high - _FAR]), (low, high))
        _require_proper(h, x, y)
    return _trim(h, x, y, (low, high))


def _find_end(h: Formula, x: Floats, y: Floats, end: float, hole_edges: list[float]) -> float:
    """Walk from the highest probe towards ``end``, and return the place where the mass ends.

    The formula may fail wherever there is no mass. If it fails in a valley between two modes, the
    walk goes on, and the two edges of that hole are added to ``hole_edges``.
    """
    finite = y > -np.inf
    best = np.nanargmax(y)
    peak = None  # It costs evaluations, so it is found only if it is needed.
    for good in best + np.flatnonzero(finite[best:-1] & ~finite[best + 1 :]):
        bad = good + 1
        resumes = bad + finite[bad:].argmax()  # the next finite probe, if there is one
        if y[good] < y[best] - _VANISHED and not finite[resumes]:
            return float(x[good])
        edge, height = _last_finite(h, x[good], x[bad])
        peak = peak or _Peak(h, *merged((x, y)))
        if peak.leaves_mass_at(edge, height) or peak.is_approached(y[good], height):
            if finite[resumes]:
                raise _not_in_one_piece(x[bad])
            _require_true_edge(h, edge, x[bad])
            return edge

        # The density has died away at the edge. Look for another mode beyond it.
        farther = _probe(h, x[best] + (edge - x[best]) * 1.03 ** np.arange(1, 200), h.domain)
        summit, top = _highest(h, *merged((x[bad:], y[bad:]), farther))
        if not (peak.leaves_mass_at(summit, top) or peak.is_approached(height, top)):
            return edge
        if not finite[resumes] or (y[bad:resumes] == -np.inf).any():
            raise _not_in_one_piece(x[bad])
        far_edge, far_height = _last_finite(h, x[resumes], x[resumes - 1])
        if far_height > top - NEGLIGIBLE:
            raise _not_in_one_piece(x[bad])
        hole_edges += [edge, far_edge]
    return end


class _Peak:
    """The highest point that some probes lead to. Other points are judged by comparison with it."""

    def __init__(self, h: Formula, x: Floats, y: Floats) -> None:
        self.x, self.height = _highest(h, x, y)
        distances = abs(x - self.x)[x != self.x].min() * 2.0 ** np.arange(-20, 5)
        near = np.concatenate([self.x - distances, self.x + distances])
        x, y = merged((x, y), _probe(h, near, h.domain))
        self.mass = np.nanmax(y + np.log(abs(x - self.x)))

    def leaves_mass_at(self, x: float, height: float) -> bool:
        """Say whether a point at this height has mass that is not negligible."""
        mass = height + np.log(abs(x - self.x))
        return bool(height > self.height - NEGLIGIBLE or mass > self.mass - NEGLIGIBLE)

    def is_approached(self, valley: float, height: float) -> bool:
        """Say whether a rise from ``valley`` to ``height`` may be the side of another mode."""
        # Rounding errors also make h rise a little, so ask for a quarter of the way to the peak.
        return bool(height > max(valley + (self.height - valley) / 4, self.height - _VANISHED))


def _last_finite(h: Formula, good: float, bad: float) -> tuple[float, float]:
    """Return the last point on the way from ``good`` to ``bad`` where h is finite, and h there."""
    edge = last_true(lambda x: np.isfinite(h(x)), good, bad)
    return edge, h(np.array([edge])).item()


def _highest(h: Formula, x: Floats, y: Floats) -> tuple[float, float]:
    """Close in on the highest of these probes, and return the highest point and its value."""
    for _ in range(120):
        best = int(np.fmax(y, -np.inf).argmax())
        summit = x[[best]], np.fmax(y[[best]], -np.inf)
        left, right = x[max(best - 1, 0)], x[min(best + 1, x.size - 1)]
        if not y[best] > -np.inf or _is_level(y, best) or right - left < 16 * math.ulp(x[best]):
            break
        x, y = merged(summit, _probe(h, left + (right - left) * _EVEN, h.domain))
    return summit[0].item(), summit[1].item()


def _require_true_edge(h: Formula, edge: float, outside: float) -> None:
    """Require that the density is really 0 beyond this edge, and that the formula did not fail."""
    beyond = np.nextafter([edge], outside)
    h.require_no_failure(beyond)
    try:
        with np.errstate(all="ignore", over="raise"):
            h.calls += 1
            h.function(beyond if h.unforgiving._takes_arrays else beyond[0])
    except FloatingPointError:
        if abs(edge) > 1:  # Nearer to 0 it is 1 / x that overflows, and that is a true edge.
            raise ValueError(
                f"logpdf overflows at {edge:g}, before the mass has died away. The target may be "
                "improper. If it is not, write log(1 + exp(x)) as np.logaddexp(0, x), or set "
                "domain=."
            ) from None


def _not_in_one_piece(x: float) -> ValueError:
    return ValueError(
        f"logpdf({x:g}) is not finite, although there may be mass on both sides of that point, so "
        "the target is not in one piece. If it is a mixture that underflows, write it with "
        "np.logaddexp and use ESARS. Otherwise correct the formula, or set domain= to one piece "
        "on which the density is finite."
    )
