"""The Turing test for scenarios: can anyone pick out the resample?"""

import warnings
from dataclasses import dataclass, field
from types import SimpleNamespace

from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer
from course._core.report import Layout, Report
from course._core.rng import RNG, uniforms
from course._core.series import as_varying
from course.bootstrap._blocks import IID
from course.bootstrap._distance import parts_of
from course.bootstrap._scheme import BootstrapWarning
from course.bootstrap._threshold import Threshold, count_chunks

PANELS = 5


@dataclass(frozen=True, eq=False)
class Lineup:
    """Five ``panels``, one to a row. Panel number ``fake``, counted from 1, is a resample."""

    panels: Floats = field(repr=False)
    fake: int = field(repr=False)


def lineup(x: ArrayLike, size: int = 1, rng: RNG = None) -> Lineup:
    """Pick five of a trace's ten parts, and replace one of them by its own resample.

    ``size`` is the threshold bootstrap's. Size 0 stands for the IID bootstrap.
    """
    draw = uniforms(rng)
    panels = parts_of(as_varying(x, at_least=100), 10)[draw(10).argsort()[:PANELS]]
    fake = int(draw(1)[0] * PANELS)
    if size := as_integer(size, "size", low=0):
        able = [
            i % PANELS
            for i in range(fake, fake + PANELS)
            if count_chunks(panels[i % PANELS]) > size
        ]
        if not able:
            raise ValueError(
                f"Each panel is a tenth of the trace, and none has the {size + 1} chunks that size "
                f"{size} needs. Use a longer trace{', or a smaller size' * (size > 1)}."
            )
        fake = able[0]
    with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
        scheme = Threshold(panels[fake], size=size) if size else IID(panels[fake])
    panels[fake] = scheme.resample(1, SimpleNamespace(random=draw))[0]
    return Lineup(panels, fake + 1)


@dataclass(frozen=True, repr=False)
class TuringScore(Report):
    """``correct`` answers in so many ``rounds``.

    ``pvalue`` is the exact chance of doing this well by guessing. ``z`` is the paper's form.
    """

    correct: int
    rounds: int
    z: float
    pvalue: float

    def _layout(self) -> Layout:
        title = (
            f"{self.correct} right in {self.rounds}, where guessing gives {self.rounds / PANELS:g}"
        )
        return Layout(title, [("z", f"{self.z:.4f}"), ("exact p", f"{self.pvalue:.4g}")])


def turing_score(correct: int, rounds: int) -> TuringScore:
    """Test whether judges beat guessing, which is right one time in five.

    Examples
    --------
    >>> round(turing_score(11, 60).z, 4), round(turing_score(11, 60).pvalue, 4)
    (-0.3227, 0.6766)
    """
    from scipy.special import bdtrc

    rounds, p = as_integer(rounds, "rounds", low=1), 1 / PANELS
    correct = as_integer(correct, "correct", 0, rounds)
    z = (correct - rounds * p) / (rounds * p * (1 - p)) ** 0.5
    return TuringScore(correct, rounds, z, float(bdtrc(correct - 1, rounds, p)))
