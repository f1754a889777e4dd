from itertools import product
from math import gcd, prod

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from course.generators import LEHMER, MINSTD, MMIX, RANDU, TooHardToFactor, cycle, full_period
from course.generators._cycle import cycle_by_number_theory
from course.generators._factoring import factor
from tests.brute_force import tail_and_period

HARD = (2**107 - 1) * (2**127 - 1)


def test_walking_and_number_theory_agree_for_every_generator_up_to_modulus_18():
    for m in range(2, 19):
        for a, c, seed in product(range(m), repeat=3):
            found = cycle(a, c, m, seed)
            assert (found.tail, found.period) == tail_and_period(a, c, m, seed), (a, c, m, seed)
            assert cycle_by_number_theory(a, c, m, seed) == found, (a, c, m, seed)


@pytest.mark.slow
@settings(max_examples=400)
@given(st.lists(st.sampled_from([2, 2, 2, 3, 3, 5, 7, 13]), min_size=1, max_size=6), st.data())
def test_cycle_for_moduli_with_repeated_primes(primes, data):
    m = prod(primes)
    a, c, seed = (data.draw(st.integers(0, m - 1)) for _ in range(3))
    found = cycle(a, c, m, seed)
    assert (found.tail, found.period) == tail_and_period(a, c, m, seed)


@pytest.mark.parametrize(
    ("g", "period"), [(RANDU, 2**29), (LEHMER, 5882352), (MINSTD, 2**31 - 2), (MMIX, 2**64)]
)
def test_reference_periods(g, period):
    assert cycle(g.a, g.c, g.m, 1).period == period


@pytest.mark.parametrize("m", [2**64 - 59, 4294967291 * 4294967279, 4294967291**2, 2**64 + 1])
def test_large_orders_agree_with_sympy(m):
    assert cycle(12345, 0, m, 1).period == sympy.n_order(12345, m)


@given(st.integers(1, 2**64) | st.lists(st.integers(1000, 9000), max_size=5).map(prod))
def test_factors_agree_with_sympy(n):
    assert dict(factor(n)) == sympy.factorint(n)


@pytest.mark.parametrize("m", [HARD, HARD**20 + 2], ids=["234 bits", "4680 bits"])
def test_a_hard_modulus_is_refused(m):
    with pytest.raises(TooHardToFactor, match=r"up to 2\*\*64"):
        cycle(3, 0, m, 1)


@pytest.mark.slow
def test_mixed_conditions_need_no_factors():
    assert full_period(1, 1, HARD).holds
    assert "prime factors of" in full_period(2, 1, HARD).conditions[1].reason


def test_conditions_hold_exactly_when_the_period_is_full():
    two_but_not_three = 0
    for m in range(2, 33):
        for a, c in product(range(m), repeat=2):
            result = full_period(a, c, m)
            assert result.holds == bool(result) == (tail_and_period(a, c, m, 0) == (0, m))
            two_but_not_three += [k.holds for k in result.conditions] == [True, True, False]
    assert two_but_not_three == 210


def test_longest_multiplicative_period():
    for m in range(2, 100):
        cycles = [tail_and_period(a, 0, m, 1) for a in range(m)]
        longest = max(period for _, period in cycles)
        for a in range(m):
            result = full_period(a, 0, m)
            assert result.longest_period == longest
            assert result.reaches_longest == (gcd(a, m) == 1 and cycles[a][1] == longest)


def test_reasons_name_the_numbers():
    assert [k.reason for k in full_period(3, 10, 60).conditions] == [
        "gcd(10, 60) = 10",
        "3 and 5 divide m but not a - 1 = 2",
        "4 divides m but not a - 1 = 2",
    ]
    assert "536,870,912, and a = 65539 reaches it" in repr(full_period(65539, 0, 2**31))
