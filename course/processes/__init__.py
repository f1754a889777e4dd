"""Time series and queues whose steady-state means are known exactly.

``OUTPUT_TESTS`` and ``BOOTSTRAP_TESTS`` hold the names of the sources' processes, for ``get``.
Every process has the methods of ``Process``.

>>> get("M/M/1 FIFO") is get(3), round(get(3).mean, 6)
(True, 3.2)
"""

from course.processes._arma import ARMA
from course.processes._lindley import delays
from course.processes._named import BOOTSTRAP_TESTS, OUTPUT_TESTS, get
from course.processes._process import Process, Run
from course.processes._queue import Queue
from course.processes._tandem import Tandem
from course.processes._time_shared import TimeShared

__all__ = [
    "ARMA",
    "BOOTSTRAP_TESTS",
    "OUTPUT_TESTS",
    "Process",
    "Queue",
    "Run",
    "Tandem",
    "TimeShared",
    "delays",
    "get",
]
