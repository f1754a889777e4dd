"""A first look at a target: where its mass is, how wide it is, and whether it is proper."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from course._core.floats import last_true
from course._core.inputs import Floats
from course.ars._target import Target

_NEAR: Floats = np.exp2(np.arange(-20.0, 41, 2))  # up to 1e12
_FAR: Floats = np.exp2(np.arange(-496.0, 497, 4))  # from 1e-149 to 1e149
_AROUND = 2.0 ** np.concatenate([np.arange(-5, 8, 0.5), np.arange(8, 41, 2)])
_EVEN = np.linspace(0, 1, 17)
_FOURTH = np.array([1.0, -4, 6, -4, 1])
_NEGLIGIBLE = 25  # a fall in the log of the mass


@dataclass(frozen=True)
class Noise:
    """How much rounding there may be in a function's values."""

    floor: float

    def __call__(self, y: Any) -> Floats:
        return self.floor + 4e-15 * abs(y)


@dataclass(frozen=True)
class Survey:
    """The log-density ``y`` at the probes ``x``, within the ``domain`` where it is finite."""

    x: Floats
    y: Floats
    domain: tuple[float, float]
    noise: Noise

    def shoulders(self, fall: float = 0.7) -> Floats:
        """Two points, outside which the log-density is at least ``fall`` under its peak."""
        (high,) = (self.y > self.y.max() - fall).nonzero()
        first, last = high[0] - 1, high[-1] + 1
        left = self.x[first] if first >= 0 else self.domain[0]
        right = self.x[last] if last < self.x.size else self.domain[1]
        inset = (right - left) / 10
        return np.array([left + inset * (first < 0), right - inset * (last == self.x.size)])


def survey(target: Target, hints: Floats) -> Survey:
    """Probe at every scale, close in on the highest probe, and probe again from there."""
    x, y = _probe(target, _ladder(target.domain, hints, _NEAR), target.domain)
    if _open_tail(x, y, target.domain):
        x, y = _probe(target, _ladder(target.domain, hints, _FAR), target.domain)
        _require_proper(target, x, y)
    x, y, domain = _trim(target, x, y, target.domain)
    peak, height, x, y = _climb(target, x, y, domain)

    fallen, span = x[y < height - 1], x[-1] - x[0]
    cut = fallen.searchsorted(peak)
    left = peak - (fallen[cut - 1] if cut else max(domain[0], x[0] - span))
    right = (fallen[cut] if cut < fallen.size else min(domain[1], x[-1] + span)) - peak
    around = np.concatenate([peak - left * _AROUND, peak + right * _AROUND])
    x, y, domain = _trim(target, *_merge((x, y), _probe(target, around, domain)), domain)
    noise = _noise(target, peak, right if right > left else -left, height)
    return Survey(*reliable(x, y), domain, noise)


def reliable(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Drop what may be the log of a density that is about to underflow, and has few digits."""
    keep = abs(y + 727) > 19
    return (x, y) if np.count_nonzero(keep) == x.size or y.max() < -650 else (x[keep], y[keep])


def _ladder(domain: tuple[float, float], hints: Floats, rungs: Floats) -> Floats:
    low, high = domain
    origin = hints[hints.size // 2] if hints.size else 0.0
    parts = [hints, np.array([origin]), origin - rungs, origin + rungs]
    parts += [end + way * rungs for end, way in ((low, 1), (high, -1)) if math.isfinite(end)]
    if math.isfinite(high - low):
        parts.append(low + (high - low) * _EVEN)
    return np.concatenate(parts)


def _probe(target: Target, x: Floats, domain: tuple[float, float]) -> tuple[Floats, Floats]:
    x.sort()
    x = x[x.searchsorted(domain[0], "right") : x.searchsorted(domain[1])]
    x = x[_first_of_each(x)]
    y = target._curve(x, forgive=True)
    if np.count_nonzero(finite := np.isfinite(y)) == y.size:
        return x, y
    y[y == np.inf] = np.nan  # often an overflow far out, which _edge will judge
    lone = np.flatnonzero((y[1:-1] == -np.inf) & finite[:-2] & finite[2:]) + 1
    beside = target._curve(x[lone] + 1e-6 * (x[lone + 1] - x[lone]), forgive=True)
    zeros = lone[np.isfinite(beside)]  # the density may touch 0 at a single point
    return np.delete(x, zeros), np.delete(y, zeros)


def _merge(*probes: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    x, y = map(np.concatenate, zip(*probes, strict=True))
    order = x.argsort()
    order = order[_first_of_each(x[order])]
    return x[order], y[order]


def _first_of_each(x: Floats) -> NDArray[np.bool_]:
    """For sorted values. It takes a fraction of the time of ``np.unique``."""
    first = np.empty(x.size, bool)
    first[:1], first[1:] = True, x[1:] > x[:-1]
    return first


def _open_tail(x: Floats, y: Floats, domain: tuple[float, float]) -> float:
    """An infinite end of the domain where the probes have not seen the mass die away, or 0."""
    y = np.fmax(y, -np.inf)
    if x.size < 3 or y[best := y.argmax()] == -np.inf:
        return np.inf
    mass = y - y[best] + np.log(abs(x - x[best]))  # of a stretch as long as it is far
    small = mass.max() - _NEGLIGIBLE
    for end, outer, inner in (domain[0], 0, 1), (domain[1], -1, -2):
        fades = y[outer] < y[best] and mass[outer] < min(mass[inner], small)
        if math.isinf(end) and y[outer] > -np.inf and not fades:
            return end
    return 0


def _require_proper(target: Target, x: Floats, y: Floats) -> None:
    if not x.size:
        raise ValueError("The domain is too narrow or too far out. Shift and rescale the variable.")
    if not (y > -np.inf).any():
        target._evaluate(x[abs(x - 1).argmin()][None])  # its own error, if it has one
        raise ValueError(
            "logpdf is not finite at any point tried. Pass start=[x] with an x where it is, or set "
            "domain=. Write the logarithm out: np.log(pdf) underflows far from the mode."
        )
    if end := _open_tail(x, y, target.domain):
        raise ValueError(
            f"The target seems improper: its mass does not die away towards {end:g}. Check the "
            "signs in logpdf, and that it is the logarithm of the density, or set domain=."
        )


def _trim(
    target: Target, x: Floats, y: Floats, domain: tuple[float, float]
) -> tuple[Floats, Floats, tuple[float, float]]:
    """Narrow the domain to where the log-density is finite."""
    if np.count_nonzero(finite := y > -np.inf) == y.size:
        return x, y, domain
    first, last = np.flatnonzero(finite)[[0, -1]]
    require_unbroken(x[first : last + 1], y[first : last + 1])
    low = _edge(target, x, y, first, first - 1) if first else domain[0]
    high = _edge(target, x, y, last, last + 1) if last + 1 < x.size else domain[1]
    x, y = _merge((x, y), _probe(target, low + (high - low) * _EVEN, (low, high)))
    inside = (low < x) & (x < high)
    if not inside.any():
        x, y = _probe(target, np.concatenate([low + _FAR, high - _FAR]), (low, high))
        _require_proper(target, x, y)
        return x, y, (low, high)
    return x[inside], y[inside], (low, high)


def require_unbroken(x: Floats, y: Floats) -> None:
    if not (finite := y > -np.inf).all():
        i = finite.argmin()
        raise ValueError(
            f"logpdf({x[i]:g}) is not finite, though it is on both sides, so the target is not "
            "in one piece. If it is a mixture that underflows, write it with np.logaddexp and use "
            "ESARS. Otherwise set domain= to one piece, with no pole in it."
        )


def _edge(target: Target, x: Floats, y: Floats, good: int, bad: int) -> float:
    """Find where the log-density stops being finite, and refuse if that looks like an accident."""
    best = np.nanargmax(y)
    if y[good] < y[best] - 1e4:
        return float(x[good])
    edge = last_true(lambda t: np.isfinite(target._curve(t, forgive=True)), x[good], x[bad])
    beyond = np.nextafter([edge], x[bad])
    mass = np.append(y, target._curve(np.array([edge]))) + np.log(abs(np.append(x, edge) - x[best]))
    if edge != x[best] and mass[-1] < np.nanmax(mass) - _NEGLIGIBLE:
        # Perhaps the density has only underflowed. Then another mode would show as an island.
        farther = x[best] + (edge - x[best]) * 1.03 ** np.arange(1, 200)
        farther = farther[(target.domain[0] < farther) & (farther < target.domain[1])]
        if np.isfinite(target._curve(farther, forgive=True)).any():
            require_unbroken(beyond, np.array([-np.inf]))
        return edge
    target._evaluate(beyond)  # NaN, or an error from math
    try:
        with np.errstate(all="ignore", over="raise"):
            target.logpdf(beyond if target._curve._takes_arrays else beyond[0])
    except FloatingPointError:
        if abs(edge) > 1:  # nearer 0 it is 1 / x that overflows, at a true edge
            raise ValueError(
                f"logpdf overflows at {edge:g}, before the mass has died away. The target may be "
                "improper. If not, write log(1 + exp(x)) as np.logaddexp(0, x), or set domain=."
            ) from None
    return edge


def _climb(
    target: Target, x: Floats, y: Floats, domain: tuple[float, float]
) -> tuple[float, float, Floats, Floats]:
    """Close in on the highest probe until it is level. Return it, its value, and all probes."""
    ends, seen = domain, [(x, y)]
    while True:
        best = int(y.argmax())
        peak = x[best]
        ends = x[best - 1] if best else ends[0], x[best + 1] if best + 1 < x.size else ends[1]
        if not ends[1] - ends[0] > 256 * math.ulp(peak) + 1e-290:
            raise ValueError(
                f"Near {peak:g} the density has no upper bound, or is too narrow for floats. "
                "Drop large constants from logpdf, or change the variable: sample log x near a "
                "pole, or the distance from the mode."
            )
        x = ends[0] + (ends[1] - ends[0]) * _EVEN[1:-1]
        x[abs(x - peak).argmin()] = peak
        y = target._curve(x, forgive=True)
        best = int(y.argmax())  # or the first NaN
        if math.isnan(y[best]):
            require_unbroken(x, y)
        if np.count_nonzero(y[max(best - 2, 0) : best + 3] > y[best] - 0.5) >= 3:
            return x[best], y[best], *_merge(*seen, (x, y))
        seen.append((x[::7], y[::7]))


def _noise(target: Target, peak: float, reach: float, height: float) -> Noise:
    """Measure rounding by the fourth differences of values at ten close points."""
    first = peak + reach / 50
    step = (first + reach * 6e-6) - first or math.ulp(first)  # exactly even steps
    y = target._curve(first + step * np.arange(10), forgive=True)
    noise = Noise(1e-13 + float(abs(np.correlate(y, _FOURTH)).max()))
    if not noise(height) < 0.01:
        raise ValueError(
            f"Near {peak:g}, logpdf is about {height:.3g} and is lost in rounding or in noise. It "
            "must not be random. Drop large constants from it, and measure x from near the mode."
        )
    return noise
