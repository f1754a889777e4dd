"""The bootstrap for dependent data: cut a trace into pieces, and splice them in a new order.

>>> x = [1, 3, -2, -2, 4, -1, -3] * 10 + [2, -2] * 10
>>> scheme = Threshold(x)
>>> [chunk.tolist() for chunk in scheme.chunks[:2]], scheme.resample(3, rng=1).shape
([[1.0, 3.0, -2.0, -2.0], [4.0, -1.0, -3.0]], (3, 90))
"""

from course.bootstrap._assess import Assessment, assess
from course.bootstrap._blocks import IID, CircularBlock, MovingBlock, Stationary, block_length
from course.bootstrap._distance import distance
from course.bootstrap._estimate import Estimate
from course.bootstrap._scheme import BootstrapWarning, Scheme
from course.bootstrap._threshold import Threshold, ThresholdRuns
from course.bootstrap._tuning import Tuning, tune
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
