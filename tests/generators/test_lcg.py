import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from course import generators
from course.generators import LCG, MINSTD, MMIX
from tests.brute_force import walk

# One on each side of every change of representation.
MODULI = [2, 8, 97, 2**31 - 1, 2**31, 2**32 - 1, 2**32, 2**32 + 1, 2**48, 2**53, 2**53 + 1, 2**54]
MODULI += [2**61 - 1, 2**63, 2**63 + 1, 2**64 - 59, 2**64, 2**64 + 1, 2**128, 10**400]


@st.composite
def parameters(draw):
    m = draw(st.sampled_from(MODULI) | st.integers(2, 1000))
    below = st.integers(0, m - 1) | st.integers(max(0, m - 5), m - 1)
    c = draw(below)
    return draw(below), c, m, draw(below) or int(c == 0)


@pytest.mark.parametrize(
    ("named", "state"), [(generators.MINSTD, 1043618065), (generators.MINSTD2, 399268537)]
)
def test_ten_thousandth_state_catches_a_wrong_constant(named, state):
    assert named(1).states(10_000)[-1] == state
    assert named(1).jump(10_000).state == state


def test_reference_states():
    assert MINSTD(127773).states(1).tolist() == [2147480811]
    assert generators.ANSI_C(1).states(3).tolist() == [1103527590, 377401575, 662824084]


def test_drand48_agrees_with_the_c_library():
    import ctypes.util

    name = ctypes.util.find_library("c")
    if not name or not hasattr(libc := ctypes.CDLL(name), "drand48"):
        pytest.skip("this system's C library has no drand48")
    libc.drand48.restype = ctypes.c_double
    libc.srand48(7)
    ours = generators.DRAND48(7 << 16 | 0x330E).random(500)
    assert ours.tolist() == [libc.drand48() for _ in range(500)]


def test_a_128_bit_lcg_follows_the_state_of_pcg64():
    bits = np.random.PCG64(1)
    start = bits.state["state"]
    a = 2549297995355413924 << 64 | 4865540595714422341
    ours = LCG(a, start["inc"], 2**128, start["state"])
    assert ours.jump(10**30).state == bits.advance(10**30).state["state"]["state"]


@given(parameters(), st.integers(0, 600))
def test_states_and_uniforms_are_exact(p, n):
    exact = walk(*p, n)
    assert LCG(*p).states(n).tolist() == exact
    assert LCG(*p).random(n).tolist() == [min(x / p[2], np.nextafter(1, 0)) for x in exact]


@pytest.mark.parametrize("m", MODULI, ids=lambda m: f"{m.bit_length()} bits, {m % 1000}")
def test_no_product_overflows_or_passes_through_a_float(m):
    p = (m * 5 // 7 | 1) % m, m - 1, m, m - 1
    g = LCG(*p)
    assert g.states(40_000).tolist() + g.states(1).tolist() == walk(*p, 40_001)


@pytest.mark.parametrize("m", MODULI, ids=lambda m: f"{m.bit_length()} bits, {m % 1000}")
@pytest.mark.parametrize("size", [None, 3, 20_000])
def test_the_top_state_stays_below_one(m, size):
    u = LCG(1, 0, m, m - 1).random(size)
    assert np.all((u >= 0.5) & (u < 1))


@pytest.mark.parametrize("kind", [np.int32, np.uint32, np.int64, np.uint64])
def test_numpy_integers_do_not_overflow(kind):
    p = 1103515245, 12345, 2**31 - 1, 2**31 - 2
    g = LCG(*map(kind, p))
    assert g.jump(kind(5)).states(kind(300)).tolist() == walk(*p, 305)[5:]


@given(parameters(), st.lists(st.none() | st.integers(0, 300), max_size=6))
def test_pieces_give_the_same_stream(p, sizes):
    g = LCG(*p)
    pieces = [u for size in sizes for u in np.atleast_1d(g.random(size))]
    assert pieces == LCG(*p).random(len(pieces)).tolist()


@given(parameters(), st.integers(0, 300))
def test_jump_skips_k_states(p, k):
    assert LCG(*p).jump(k).states(1)[0] == walk(*p, k + 1)[-1]


def test_jump_round_a_whole_period_and_back():
    assert MMIX(5).jump(2**64).state == 5
    assert MMIX(5).jump(10**50).jump(-(10**50)).state == 5


def test_shapes_fill_by_rows():
    assert MINSTD().random((100, 3)).ravel().tolist() == MINSTD().random(300).tolist()
    assert MINSTD().random((0, 3)).shape == (0, 3)


def test_repr_continues_the_stream():
    g = MINSTD().jump(9)
    assert eval(repr(g)).random() == g.random()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LCG(16807, 0, 2**31 - 1, 0), "never leaves 0"),
        (lambda: LCG(5, 3, 1e9, 1), "float"),
        (lambda: LCG(5, 3, 1, 0), "at least 2"),
        (lambda: LCG(13, 3, 8, 1), "Use a = 5"),
        (lambda: LCG(5, 3, 8, -1), "Use seed = 7"),
        (lambda: LCG("5", 3, 8, 1), "must be an integer"),
        (lambda: LCG(5, 3, 8, None), "seed must be an integer"),
        (lambda: MINSTD().random(-1), "at least 0"),
        (lambda: MINSTD().states(1e3), "float"),
        (lambda: LCG(2, 1, 8, 1).jump(-1), "cannot go back"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
