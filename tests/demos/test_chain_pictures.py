"""The pictures of ARMS hide no support point, and say what the shading and each trial mean."""

from matplotlib.figure import Figure

from course import ars, demos, plots
from course.papers.adaptive_rejection import TARGETS
from tests.demos.looking import texts


def test_an_arrowhead_stands_for_a_support_point_below_the_picture(drawn):
    demos.ars_chain(start="a gap", step=1).picture()
    left = drawn[0].axes[0]
    (arrowheads,) = [line for line in left.lines if line.get_marker() == "v"]
    assert arrowheads.get_xydata().tolist() == [[9, left.get_ylim()[0]]]


def test_the_headline_says_whether_the_chain_moved(drawn):
    demos.ars_chain(step=24).picture()
    assert "passes, and the chain moves" in texts(drawn[-1])
    demos.ars_chain(step=25).picture()
    assert "passes, but the chain stays" in texts(drawn[-1])


def test_a_legend_explains_the_shading():
    target = TARGETS["two modes"]
    ax = Figure().add_subplot()
    plots.envelope(ax, ars.ARMS(target, [-7, -5, -3, 1, 9]).envelope, target, (-10, 10))
    assert ax.get_legend_handles_labels()[1] == ["target", "envelope", "envelope too low"]
