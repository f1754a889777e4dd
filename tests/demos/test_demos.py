import base64

import ipywidgets as w
import numpy as np
import pytest

from course import demos, generators, randomness
from tests.demos.extremes import DEMOS, corners, extremes, one_at_a_time
from tests.demos.looking import buttons, descendants, shown, texts


@pytest.mark.slow
@pytest.mark.parametrize("make", DEMOS)
def test_every_extreme_draws_with_no_text_cut_off(make, drawn):
    demo = make()
    distinct = {tuple(each.items()): each for each in [*one_at_a_time(make), *corners(make)]}
    for settings in distinct.values():
        assert demo.picture(**settings).startswith(b"\x89PNG")
        figure = drawn.pop()
        assert figure.axes or "Choose" in texts(figure), (settings, texts(figure))
        box = figure.get_tightbbox().transformed(figure.dpi_scale_trans)
        assert all(figure.bbox.padded(1).contains(*corner) for corner in box.corners()), settings


@pytest.mark.slow
@pytest.mark.parametrize("make", DEMOS)
def test_every_control_changes_the_picture(make):
    for control in make()._controls:
        demo = shown(make())
        pictures = {bytes(demo._image.value)}
        for value in extremes(control, demo.settings):
            demo._widgets[control.name].value = value
            pictures.add(bytes(demo._image.value))
        assert len(pictures) > 1, control.name
        assert bytes(demo._image.value) == make()._live_picture(**demo.settings)


def test_the_bundle_has_a_view_a_picture_and_constant_text():
    bundle = demos.clock()._repr_mimebundle_()
    assert set(bundle) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert base64.b64decode(bundle["image/png"]) == demos.clock().picture()
    assert bundle["text/plain"] == repr(demos.clock(m=5))


@pytest.mark.slow
def test_the_stepper_goes_back_forward_plays_and_stops_at_its_ends():
    demo = shown(demos.clock(m=8, step=0))
    back, forward = buttons(demo)
    (play,) = (x for x in descendants(demo._view) if isinstance(x, w.Play))
    steps = []
    for button in back, forward, forward, back:
        button.click()
        steps.append(demo.settings["step"])
    assert steps == [0, 1, 2, 1]
    play.value = 8
    forward.click()
    assert demo.settings["step"] == 8


def test_a_smaller_modulus_pulls_the_other_sliders_down_in_one_redraw(drawn):
    demo = shown(demos.clock(m=32, a=31, c=30, seed=29, step=32))
    drawn.clear()
    demo._widgets["m"].value = 5
    assert demo.settings == {"m": 5, "a": 4, "c": 4, "seed": 4, "step": 5}
    assert len(drawn) == 1


def test_numpy_numbers_and_fractional_angles_are_accepted():
    assert demos.clock(m=np.int64(3)).settings["a"] == 2
    assert shown(demos.cube(turn=56.3)).settings["turn"] == 56.3


def test_a_finished_stepper_stays_finished():
    demo = shown(demos.largest_gap(n=10))
    demo._widgets["n"].value = 30
    assert demo.settings["step"] == 30


def test_the_p_value_demo_agrees_with_the_library(drawn):
    demos.pvalues(suspect="RANDU", n=100).picture()
    p = np.array([randomness.chi_square(u).pvalue for u in generators.RANDU().random((200, 100))])
    heights = [path.vertices[1, 1] for path in drawn[0].axes[1].collections[0].get_paths()]
    assert heights == np.histogram(p, 10, (0, 1))[0].tolist()


@pytest.mark.parametrize(
    ("flips", "verdict"),
    [("h t " * 10, "too often"), ("0" * 9 + "1" * 9, "too seldom"), ("HHTHTTTHHT", "not rejected")],
)
def test_coin_flips_get_a_verdict(flips, verdict, drawn):
    demos.coin_flips(flips=flips).picture()
    assert verdict in texts(drawn[0])


@pytest.mark.slow
def test_demos_share_no_state():
    first, second = shown(demos.clock()), shown(demos.clock())
    first._widgets["a"].value = 5
    assert second.settings["a"] == demos.clock().settings["a"] == 3


def test_an_impossible_setting_shows_a_sentence(drawn):
    demos.clock(c=0, seed=0).picture()
    assert "never leaves 0" in texts(drawn[0])


def test_the_clock_marks_the_condition_that_fails(drawn):
    demos.clock(m=8, a=3, c=1, seed=3, step=4).picture()
    assert "(3 × 6 + 1) mod 8 = 3" in texts(drawn[0])
    assert "✗ if 4 divides m" in texts(drawn[0])
    assert texts(drawn[0]).count("✓") == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: demos.clock(modulus=3), "It has: m, a, c"),
        (lambda: demos.clock(m=99), "from 2 to 32"),
        (lambda: demos.cube().picture(generator="randu"), "'RANDU'"),
    ],
)
def test_bad_starting_values_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
