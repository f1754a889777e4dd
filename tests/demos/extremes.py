"""Every demo, and settings that push its controls to their ends."""

import random
from functools import cache, wraps
from pathlib import Path

from course import data, demos, studies
from course.demos._controls import Choice, Slider

STUDY = Path(__file__).parents[1] / "studies/study.csv"


@cache
def _model():
    table = data.read_table(STUDY)
    return studies.fit(table, "rmse", "method", ["size", "noise", "shape"], cluster="replicate")


@wraps(demos.comparisons)
def comparisons(**start):
    return demos.comparisons(_model(), **start)


@wraps(demos.stepwise)
def stepwise(**start):
    return demos.stepwise(_model(), **start)


DEMOS = [globals().get(name) or getattr(demos, name) for name in demos.__all__ if name != "Demo"]


def extremes(control, settings):
    """The values most likely to break the drawing."""
    if isinstance(control, Slider):
        return control.low, control.highest(settings)
    if isinstance(control, Choice):
        return control.options
    return "", control.value[:1], control.value * 50, r"<b>$\oops$"


def one_at_a_time(make):
    """The starting settings, then each control alone at each of its extremes."""
    demo = make()
    yield demo.settings
    for control in demo._controls:
        for value in extremes(control, demo.settings):
            yield make(**{control.name: value}).settings


def corners(make):
    """Every combination of extremes, or a fixed choice of 80 if there are more."""
    found = [{}]
    for control in make()._controls:
        found = [s | {control.name: value} for s in found for value in extremes(control, s)]
    return found if len(found) <= 80 else random.Random(1).sample(found, 80)
