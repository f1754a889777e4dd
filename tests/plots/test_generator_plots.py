import numpy as np
import pytest
from matplotlib.figure import Figure

from course import plots
from course.generators import RANDU
from tests.brute_force import tail_and_period


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("m", [2, 12, 16, 27])
def test_the_map_shows_the_true_periods(ax, m):
    plots.period_map(ax, m, seed=1)
    true = [[tail_and_period(a, c, m, 1)[1] for a in range(m)] for c in range(m)]
    assert ax.images[0].get_array().tolist() == true


@pytest.mark.parametrize("a", [1, 7, 12, 51, 100])
def test_the_lines_pass_through_every_point(ax, a):
    plots.lattice(ax, a, 101, lines=True)
    starts, ends = np.array(ax.collections[0].get_segments()).transpose(1, 0, 2)
    along, offsets = ends - starts, ax.lines[0].get_xydata()[:, None] - starts
    away = abs(along[:, 0] * offsets[..., 1] - along[:, 1] * offsets[..., 0])
    assert away.min(axis=1).max() < 1e-12


def test_randu_collapses_to_fifteen_lines_at_the_predicted_angle(ax):
    plots.cube(ax, RANDU().random((20_000, 3)), turn=np.degrees(np.arctan(1.5)), tilt=0)
    levels = ax.lines[0].get_xydata() @ [-(117**0.5), 1]
    assert np.unique(levels.round(6) + 0).size == 15


def test_bits_are_exact_for_huge_states(ax):
    plots.bits(ax, [2**100 + 1, 2**63 + 6], count=3)
    assert ax.images[0].get_array().tolist() == [[1, 0], [0, 1], [0, 1]]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda ax: plots.clock(ax, 5, 1, 2**31, 1), "from 2 to 64"),
        (lambda ax: plots.cube(ax, np.zeros(9)), "three columns"),
        (lambda ax: plots.pairs(ax, RANDU()), r"g\.random"),
        (lambda ax: plots.pairs(ax, RANDU().states(9)), "by its modulus"),
        (lambda ax: plots.cube(ax, RANDU().states(9).reshape(3, 3)), "by its modulus"),
        (lambda ax: plots.cube(ax, RANDU()), "three columns"),
        (lambda ax: plots.lattice([ax], 2, 7), "plt.subplots"),
        (lambda ax: plots.bits(ax, [0.5]), "must be an integer"),
    ],
)
def test_refusals(ax, draw, message):
    with pytest.raises(ValueError, match=message):
        draw(ax)
