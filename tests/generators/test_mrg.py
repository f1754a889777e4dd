import mrg32k3a.mrg32k3a as peer
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from course.generators import MRG32k3a

M1, M2 = 2**32 - 209, 2**32 - 22853
NEXT_STREAM = 3692455944, 1366884236, 2968912127, 335948734, 4161675175, 475798818
NEXT_SUBSTREAM = 870504860, 2641697727, 884013853, 339352413, 2374306706, 3651603887


def test_reference_values():
    g = MRG32k3a()
    assert g.random(100)[0] == 0.12701112204657714
    assert g.stream(1).state == NEXT_STREAM
    assert g.substream(1).state == NEXT_SUBSTREAM
    assert g.stream(0).state == g.substream(0).state == (12345,) * 6


@pytest.mark.parametrize("seed", [(12345,) * 6, (M1 - 1,) * 3 + (M2 - 1,) * 3, (0, 0, 1, 1, 0, 0)])
def test_sequence_agrees_with_another_implementation(seed):
    other = peer.MRG32k3a(seed)
    ours = MRG32k3a(seed)
    np.testing.assert_allclose(ours.random(9000), [other.random() for _ in range(9000)], rtol=4e-16)
    assert ours.state == tuple(other.get_current_state())


@given(st.lists(st.none() | st.integers(0, 40) | st.integers(4090, 4115), max_size=5))
def test_pieces_and_jumps_follow_one_stream(sizes):
    g = MRG32k3a(7)
    pieces = [u for size in sizes for u in np.atleast_1d(g.random(size))]
    assert pieces == MRG32k3a(7).random(len(pieces)).tolist()
    assert MRG32k3a(7).jump(len(pieces)).state == g.state
    assert g.jump(-len(pieces)).state == (7,) * 6


@pytest.mark.parametrize("size", [None, 100])
def test_equal_components_give_a_value_below_one_not_zero(size):
    first = np.ravel(MRG32k3a((0, 0, 1, 0, 1, 0)).random(size))[0]
    assert first == pytest.approx(M1 / (M1 + 1), abs=1e-15)


def test_substreams_are_counted_within_their_stream():
    g = MRG32k3a().stream(3).substream(9).substream(2)
    assert g.state == MRG32k3a().jump(3 * 2**127 + 2 * 2**76).state


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MRG32k3a(0), "from 1 to"),
        (lambda: MRG32k3a([1, 2, 3]), "one integer, or six"),
        (lambda: MRG32k3a([0, 0, 0, 1, 1, 1]), "never leaves 0"),
        (lambda: MRG32k3a([1, 1, 1, M2, 1, 1]), r"seed\[3\]"),
        (lambda: MRG32k3a().stream(-1), "stream number"),
        (lambda: MRG32k3a().substream(2**51), "substream number"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
