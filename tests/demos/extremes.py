"""Every demo, and settings that push its controls to their ends."""

from course import demos

DEMOS = [getattr(demos, name) for name in demos.__all__ if name != "Demo"]


def one_at_a_time(make):
    """The starting settings, then each control alone at each of its extremes."""
    demo = make()
    yield demo.settings
    for control in demo._controls:
        for value in control.extremes(demo.settings):
            yield make(**{control.name: value}).settings


def corners(make):
    """Every combination of extremes."""
    found = [{}]
    for control in make()._controls:
        found = [s | {control.name: value} for s in found for value in control.extremes(s)]
    return found
