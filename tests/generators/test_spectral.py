from math import isqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from course.generators import RANDU, spectral_test
from course.generators._lattice import dot, shortened_basis, shortest_combination


@pytest.mark.parametrize(
    ("a", "m", "values"),
    [
        (16807, 2**31 - 1, [282475250, 408197, 21682, 4439, 895]),
        (65539, 2**31, [2147221514, 118, 116, 116, 116]),
        (65539, 2**29, [536936458]),
        (137, 256, [274, 30, 14, 6, 4]),
        (
            6364136223846793005,
            2**64,
            [8810664174654508192, 6398304806574, 4112636266, 45662836, 1846368],
        ),
    ],
)
def test_reference_values(a, m, values):
    assert [spectral_test(a, m, dim).nu_squared for dim in range(2, 2 + len(values))] == values


@given(st.integers(2, 8), st.integers(2, 3000), st.integers(0, 3000))
def test_no_shorter_vector_exists(dim, m, a):
    a %= m
    result = spectral_test(a, m, dim)
    assert sum(s * a**i for i, s in enumerate(result.vector)) % m == 0
    assert 0 < result.merit <= 1
    reach = isqrt(result.nu_squared)
    rest = np.indices([2 * reach + 1] * (dim - 1)).reshape(dim - 1, -1).T - reach
    first = rest @ [pow(a, i, m) for i in range(1, dim)] % m
    lengths = np.minimum(first, m - first) ** 2 + (rest**2).sum(axis=1)
    assert result.nu_squared == min(lengths[lengths > 0].min(), m * m)


@given(st.integers(2, 2**70), st.integers(0, 2**70))
def test_gauss_method_agrees_with_the_search_for_any_dimension(m, a):
    a %= m
    s = shortest_combination(*shortened_basis([[m, 0], [-a, 1]]))
    assert spectral_test(a, m, 2).nu_squared == dot(s, s)


@pytest.mark.parametrize(("a", "m", "vector"), [(3, 5, (2, 1)), (125, 195, (-10, 11))])
def test_the_choice_between_equally_short_vectors_is_fixed(a, m, vector):
    assert spectral_test(a, m, 2).vector == vector


def test_randu_lies_on_fifteen_planes():
    result = spectral_test(RANDU.a, RANDU.m, 3)
    levels = RANDU().random((20_000, 3)) @ result.vector
    assert np.unique(levels).tolist() == list(range(-5, 10))
    assert result.spacing == pytest.approx(118**-0.5)


def test_the_largest_modulus_has_a_finite_spacing():
    assert 0 < spectral_test(3**320, 2**512, 2).spacing < 1e-70


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((5, 8, 1), "from 2 to 8"), ((5, 8, 9), "from 2 to 8"), ((5, 2**600, 2), "too long")],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        spectral_test(*arguments)
