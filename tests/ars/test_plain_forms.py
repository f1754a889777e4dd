"""The plain form that a reader finds in each sampler equals the tuned form."""

import inspect
from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from course import ars
from course.ars._points import Point
from course.papers import adaptive_rejection as paper
from tests.ars import targets as t

QUARTIC = paper.TARGETS["two modes"]
GAP = [-7, -5, -3, 1, 9]


def points_under(sampler):
    """Yield points from the envelope's own distribution, before and after it has adapted."""
    for n in 0, 3, 40:
        sampler.sample(n)
        yield from sampler.envelope.quantile(np.linspace(0.0013, 0.9971, 40))


@pytest.mark.parametrize("tangents", [True, False])
@pytest.mark.parametrize(
    ("target", "start"),
    [
        (paper.TARGETS["normal"], [-1.5, 0, 0.4, 2]),
        (paper.TARGETS["skewed"], [2, 3, 5]),
        (ars.Target(lambda x: -x, (0, np.inf), lambda x: -1), [1, 2, 4]),
        (ars.Target(lambda x: 0, (2, 5), lambda x: 0), [2.5, 3, 4]),
        (
            ars.Target(lambda x: 599 * np.log(x) - x, (0, np.inf), lambda x: 599 / x - 1),
            [9, 570, 700],
        ),
    ],
)
def test_the_envelope_of_ars(target, start, tangents):
    plain = ars.ARS(target, start, tangents=tangents, survey=False)
    tuned = ars.ARS(target, start, tangents=tangents).envelope
    assert [type(point) for point in plain._listed_support()] == [Point] * len(start)
    for v in np.linspace(0.0013, 0.9971, 60):
        x, upper, lower = plain._candidate(v)
        assert x == approx(tuned.quantile(v))
        assert (upper, lower) == approx((tuned.upper(x), tuned.lower(x)), abs=1e-9)


@pytest.mark.parametrize("kind", [ars.ARMS, ars.IA2RMS])
@pytest.mark.parametrize("start", [GAP, [-7, -5, -4], None])
def test_the_envelope_of_a_chain(kind, start):
    sampler = kind(QUARTIC, start, rng=1)
    for x in points_under(sampler):
        assert sampler._log_q(x) == approx(sampler.envelope.upper(x), abs=1e-8)


HULLS = {
    "ESARS": partial(ars.ESARS, QUARTIC),
    "ESARS, convex at both ends": partial(ars.ESARS, t.MANY_MODES["convex at both edges"][0]),
    "ESARS, heavy tails": partial(ars.ESARS, stats.t(3)),
    "ESARS, a negative power": partial(ars.ESARS, QUARTIC, power=-0.5),
    "ESARS, a positive power": partial(ars.ESARS, stats.beta(2, 3), power=1),
    "CCARS-M": partial(ars.CCARS.minimal, QUARTIC),
    "CCARS-M, a convex tail": partial(ars.CCARS.minimal, t.MANY_MODES["two exponentials"][0]),
    **{f"CCARS-A, {name}": partial(ars.CCARS.additive, *s[:2]) for name, s in t.SUMS.items()},
}


@pytest.mark.parametrize("name", HULLS)
def test_the_hull_of_esars_and_ccars(name):
    sampler = HULLS[name](rng=1)
    for x in points_under(sampler):
        tuned = sampler.envelope.lower(x), sampler.envelope.upper(x)
        # The tuned tangents are tilted a little, to allow for rounding error.
        assert sampler._hull(x) == approx(tuned, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("name", t.COMPOSITIONS)
def test_the_envelope_of_gars(name):
    sampler = ars.GARS(*t.COMPOSITIONS[name][:2], rng=1)
    for x in points_under(sampler):
        assert sampler._upper(x) == approx(sampler.envelope.upper(x), rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("size", [200, 3000])
@pytest.mark.parametrize("method", paper.METHODS)
def test_a_batch_equals_single_trials_under_the_same_envelope(method, size):
    def make():
        if method.endswith("RMS"):
            return getattr(ars, method)(QUARTIC, GAP, rng=1)
        return paper.sampler(method, "skewed" if method == "ARS" else "two modes", rng=1)

    plain, tuned = make(), make()
    values, offered = [], []
    with np.errstate(all="ignore"):
        for _ in range(size):
            values.append(plain._counted_trial().value)
            if plain._waiting:
                offered.append(plain._waiting[0])
                plain._waiting = None
        batch = tuned._counted_batch(size)
    assert batch.tolist() == [value for value in values if value is not None]
    assert sorted(tuned._waiting.x) == sorted(offered)
    for name in "trials", "accepted", "evaluations", "moves", "state":
        assert getattr(plain, name, None) == getattr(tuned, name, None)


@pytest.mark.parametrize(
    ("kind", "envelope"),
    [
        (ars.ARS, "_pieces"),
        (ars.ARMS, "_log_q"),
        (ars.IA2RMS, "_log_q"),
        (ars.ESARS, "_hull"),
        (ars.CCARS, "_hull"),
        (ars.GARS, "_line"),
    ],
)
def test_the_source_of_each_class_holds_its_own_envelope_and_loop(kind, envelope):
    source = inspect.getsource(kind)
    assert f"def {envelope}(" in source
    assert "def _trial(" in source
