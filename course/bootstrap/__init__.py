"""The bootstrap for dependent data (chapters 09 and 10).

A *trace* is one observed series, in time order. A *scheme* cuts the trace into pieces, draws
pieces at random with replacement, and joins them into a new series, called a *resample*. Resamples
give the standard error of a statistic. They can also serve as input *scenarios* for a model.

Every scheme has the methods of ``Scheme``, such as ``resample`` and ``estimate``.

>>> from course import bootstrap, processes
>>> x = processes.ARMA([0.7]).simulate(500, rng=1)
>>> bootstrap.Threshold(x).resample(3, rng=1).shape
(3, 500)
"""

from course.bootstrap._assess import Assessment, assess
from course.bootstrap._blocks import IID, CircularBlock, MovingBlock, Stationary, block_length
from course.bootstrap._distance import distance
from course.bootstrap._estimate import Estimate
from course.bootstrap._scheme import BootstrapWarning, Scheme
from course.bootstrap._threshold import Threshold, ThresholdRuns
from course.bootstrap._tuning import tune
from course.bootstrap._tuning_result import Tuning
from course.bootstrap._turing import Lineup, TuringScore, lineup, turing_score

__all__ = [
    "IID",
    "Assessment",
    "BootstrapWarning",
    "CircularBlock",
    "Estimate",
    "Lineup",
    "MovingBlock",
    "Scheme",
    "Stationary",
    "Threshold",
    "ThresholdRuns",
    "Tuning",
    "TuringScore",
    "assess",
    "block_length",
    "distance",
    "lineup",
    "tune",
    "turing_score",
]
