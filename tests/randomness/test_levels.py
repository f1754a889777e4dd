"""False alarms under PCG64, and convictions of streams that deserve them."""

import numpy as np
import pytest
from scipy import signal, stats

from course import randomness as r
from course.generators import LCG, RANDU, MRG32k3a
from tests.randomness import levels


def plausible(alarms, trials, low, high):
    """Whether a count could come from a rate between low and high."""
    return stats.binom.ppf(1e-4, trials, low) <= alarms <= stats.binom.isf(1e-4, trials, high)


@pytest.mark.slow
@pytest.mark.parametrize("name", levels.SMALLEST)
def test_each_test_holds_its_level_at_its_smallest_n(name):
    test, n = levels.SMALLEST[name]
    assert test(np.random.default_rng(0).random(n)).smallest_n == n
    p = levels.first_level(name, 4000)
    assert plausible(np.sum(p < 0.05), p.size, 0.03, 0.07)
    assert plausible(np.sum(p < 0.01), p.size, 0.003, 0.02)


@pytest.mark.slow
@pytest.mark.parametrize("name", levels.SMALLEST)
def test_the_second_level_holds_its_level(name):
    p = levels.second_level(name, 150, 40)
    assert plausible(np.sum(p < 0.05), p.size, 0.03, 0.07)


@pytest.mark.slow
@pytest.mark.parametrize("test", [r.runs_above_below, r.runs_up_down])
def test_without_randomising_the_second_level_would_convict_pcg64(test):
    u = np.random.default_rng(4).random(50 * 2000)
    assert r.second_level(u, lambda block: test(block).pvalue, 2000).pvalue < 1e-6
    assert r.second_level(u, test, 2000).pvalue > 1e-3


@pytest.mark.slow
@pytest.mark.parametrize(("n", "streams"), [(20, 1000), (600, 600), (4000, 150)])
def test_the_battery_convicts_pcg64_once_in_a_hundred(n, streams):
    assert plausible(levels.convictions(n, streams), streams, 0.01, 0.01)


def ar1_with_uniform_margins(n, phi=0.1):
    e = np.random.default_rng(5).normal(size=n) * (1 - phi**2) ** 0.5
    return stats.norm.cdf(signal.lfilter([1], [1, -phi], e))


@pytest.mark.parametrize("n", [10_000, 200_000])
@pytest.mark.parametrize(
    ("draw", "test", "verdict"),
    [
        (lambda n: RANDU().random(n), "serial, triples", "fails"),
        (lambda n: LCG(141, 1, 1024, 1).random(n), "serial, pairs", "fails"),
        (lambda n: np.sort(np.random.default_rng(1).random(n)), "runs up and down", "fails"),
        (ar1_with_uniform_margins, "autocorrelation, lag 1", "fails"),
    ],
)
def test_the_battery_convicts(draw, test, verdict, n):
    result = r.battery(draw(n))
    assert not result.passed
    assert result.verdicts[test] == result.table.verdict[test] == verdict


@pytest.mark.parametrize("n", [10_000, 200_000])
def test_the_battery_passes_mrg32k3a(n):
    result = r.battery(MRG32k3a().random(n))
    assert set(result.verdicts.values()) == {"passes"}
    assert "once in 100 times" in " ".join(repr(result).split())


def test_a_fit_can_be_too_good():
    verdicts = r.battery(LCG(25173, 13849, 2**16, 1).random(2**16)).verdicts
    assert verdicts["chi-square"] == verdicts["Kolmogorov-Smirnov"] == "too good"


def test_a_fault_that_cancels_overall_is_found_in_blocks():
    u = np.random.default_rng(6).random((100, 500))
    for block in u[::2]:
        block[:60] /= 2
    for block in u[1::2]:
        block[:60] = 0.5 + block[:60] / 2
    assert r.battery(u.ravel()).verdicts["Kolmogorov-Smirnov"] == "fails in blocks"


def test_a_short_stream_says_what_was_not_run():
    result = r.battery(MRG32k3a().random(100))
    assert result.verdicts["run lengths"] == "not run"
    assert "run lengths: needs 10,000 values" in repr(result)


def test_too_many_blocks_warn():
    with pytest.warns(r.ApproximationWarning, match="needs 600 in each"):
        r.second_level(MRG32k3a().random(400 * 300), r.ljung_box, 400)
