"""The Turing test for scenarios: can a person tell a resample from real data?"""

import math
import warnings
from dataclasses import dataclass, field
from types import SimpleNamespace

from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer
from course._core.report import Layout, Report, counted
from course._core.rng import RNG, uniforms
from course._core.series import as_varying
from course.bootstrap._blocks import IID
from course.bootstrap._distance import parts_of
from course.bootstrap._scheme import BootstrapWarning
from course.bootstrap._threshold import Threshold, count_chunks
from course.bootstrap._tuning_result import Tuning

_PARTS = 10
PANELS = 5


@dataclass(frozen=True, eq=False)
class Lineup:
    """One round of the Turing test, as `lineup` makes it: four real series and one resample.

    Printing it does not show the answer. ``plots.lineup`` draws it. See chapter 10.

    Attributes
    ----------
    panels : numpy.ndarray
        The five series, one in each row.
    fake : int
        The number of the panel that is the resample, counted from 1.

    Examples
    --------
    >>> from course import bootstrap, processes
    >>> x = processes.ARMA([0.7]).simulate(1000, rng=1)
    >>> bootstrap.lineup(x, rng=1).fake
    4
    """

    panels: Floats = field(repr=False)
    fake: int = field(repr=False)


def lineup(x: ArrayLike, size: int | Tuning = 1, rng: RNG = None) -> Lineup:
    """Make one round of the Turing test, in which a judge tries to find a resample.

    The trace is cut into ten parts, and five of them are picked at random. One of those five is
    replaced by a resample of itself. See chapter 10.

    Parameters
    ----------
    x : array_like
        The trace, with at least 100 values.
    size : int or Tuning
        The number of chunks in a piece, for the threshold bootstrap. Size 0 means the IID
        bootstrap instead. From the result of `tune`, the best size for a sub-series is used.
    rng : int, generator or None
        A seed, or a source of uniform random numbers.

    Returns
    -------
    Lineup
        The five panels, and the number of the one that is a resample.

    Examples
    --------
    >>> from course import bootstrap, processes
    >>> x = processes.ARMA([0.7]).simulate(1000, rng=1)
    >>> bootstrap.lineup(x, rng=1).panels.shape
    (5, 100)
    """
    x = as_varying(x, at_least=100)
    threshold: str | float = "mean"
    if isinstance(size, Tuning):
        threshold = size.threshold
        size = size.best  # A panel is a sub-series, and not the whole trace.
    size = as_integer(size, "size", low=0)
    draw = uniforms(rng)

    random_order = draw(_PARTS).argsort()
    panels = parts_of(x, _PARTS)[random_order[:PANELS]]
    fake = int(draw(1)[0] * PANELS)
    with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
        if size == 0:
            scheme: IID | Threshold = IID(panels[fake])
        else:
            fake = _next_with_enough_chunks(panels, fake, threshold, size)
            scheme = Threshold(panels[fake], threshold, size)
    panels[fake] = scheme.resample(1, SimpleNamespace(random=draw))[0]
    return Lineup(panels, fake + 1)


def _next_with_enough_chunks(panels: Floats, first: int, threshold: str | float, size: int) -> int:
    """Go through the panels from ``first`` onwards, until one has more than ``size`` chunks."""
    for step in range(PANELS):
        i = (first + step) % PANELS
        if count_chunks(panels[i], threshold) > size:
            return i
    remedy = "Use a longer trace." if size == 1 else "Use a longer trace, or a smaller size."
    raise ValueError(
        f"Each panel is a tenth of the trace, and none has the {size + 1} chunks that size {size} "
        f"needs. {remedy}"
    )


@dataclass(frozen=True, repr=False)
class TuringScore(Report):
    """The result of a Turing test, as `turing_score` reports it.

    The null hypothesis is that the judges are only guessing. See chapter 10.

    Attributes
    ----------
    correct : int
        The number of rounds in which the resample was found.
    rounds : int
        The number of rounds.
    z : float
        The standardised number of correct answers, which Kim and Kim report.
    pvalue : float
        The exact probability that guessing gives at least this many correct answers.

    Examples
    --------
    >>> from course import bootstrap
    >>> round(bootstrap.turing_score(5, 5).pvalue, 5)  # This is 0.2 ** 5.
    0.00032
    """

    correct: int
    rounds: int
    z: float
    pvalue: float

    def _layout(self) -> Layout:
        title = (
            f"{self.correct} correct in {counted(self.rounds, 'round')}, where guessing gives "
            f"{self.rounds / PANELS:g} on average"
        )
        return Layout(title, [("z", f"{self.z:.4f}"), ("exact p-value", f"{self.pvalue:.4g}")])


def turing_score(correct: int, rounds: int) -> TuringScore:
    """Test whether judges find the resample in a `lineup` more often than guessing would.

    A guess is correct with probability p = 1/5. So under the null hypothesis of guessing, the
    number of correct answers has a binomial distribution::

        z       = (correct - rounds p) / sqrt(rounds p (1 - p))
        p-value = P(Binomial(rounds, p) >= correct)

    A small p-value is evidence that the resamples can be told from real data. See chapter 10.

    Parameters
    ----------
    correct : int
        The number of rounds in which the resample was found.
    rounds : int
        The number of rounds.

    Returns
    -------
    TuringScore
        The statistic z and the exact p-value.

    Examples
    --------
    >>> from course import bootstrap
    >>> score = bootstrap.turing_score(11, 60)
    >>> round(score.z, 4), round(score.pvalue, 4)
    (-0.3227, 0.6766)
    """
    from scipy.special import bdtrc

    rounds = as_integer(rounds, "rounds", low=1)
    correct = as_integer(correct, "correct", low=0, high=rounds)

    p = 1 / PANELS
    z = (correct - rounds * p) / math.sqrt(rounds * p * (1 - p))
    pvalue = float(bdtrc(correct - 1, rounds, p))  # bdtrc(k, ...) is P(Binomial > k).
    return TuringScore(correct, rounds, z, pvalue)
