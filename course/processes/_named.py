"""The test processes of the two sources. Their MA terms are turned to our sign."""

import re

from course._core.inputs import as_integer
from course.processes._arma import ARMA
from course.processes._process import Process
from course.processes._queue import Queue
from course.processes._tandem import Tandem
from course.processes._time_shared import TimeShared

_CHUN: dict[str, Process] = {
    "AR(1) +0.9": ARMA([0.9]),
    "AR(2) oscillating": ARMA([1.3435, -0.9225]),
    "M/M/1 FIFO": Queue(),
    "M/M/1 LIFO": Queue(order="LIFO"),
    "M/M/1 random": Queue(order="random"),
    "time-shared": TimeShared(),
    "ARMA(2,1)": ARMA([0.9, -0.18], [0.9]),
    "tandem": Tandem(),
    "E4/M/1": Queue(kind="E4/M/1"),
    "M/H2/1": Queue(kind="M/H2/1"),
    "AR(1) +0.5": ARMA([0.5]),
    "AR(1) +0.8": ARMA([0.8]),
    "AR(2)": ARMA([0.5, -0.7]),
    "ARMA(1,1) +0.7": ARMA([0.7], [0.4]),
    "ARMA(2,1) oscillating": ARMA([1.32, -0.687], [0.4]),
}
_KIM: dict[str, Process] = {
    "AR(1) +0.9": _CHUN["AR(1) +0.9"],
    "AR(1) -0.9": ARMA([-0.9]),
    "AR(5)": ARMA([0.4, 0.2, 0.1, 0.1, 0.1]),
    "MA(4)": ARMA(ma=[1, 1, 1, 1]),
    "ARMA(1,1)": ARMA([0.9], [0.9]),
}
OUTPUT_TESTS, BOOTSTRAP_TESTS = tuple(_CHUN), tuple(_KIM)


def get(name: str | int) -> Process:
    """A process by its name, or by its number from 1 to 15 in Chun's paper.

    ``OUTPUT_TESTS`` lists Chun's names in order, and ``BOOTSTRAP_TESTS`` those of Kim and Kim.
    """
    if not isinstance(name, str):
        return _CHUN[OUTPUT_TESTS[as_integer(name, "A process's number", 1, 15) - 1]]
    for known, process in (_CHUN | _KIM).items():
        if _plain(known) == _plain(name):
            return process
    names = ", ".join(map(repr, _CHUN | _KIM))
    raise ValueError(f"There is no process {name!r}. Choose a number from 1 to 15, or: {names}.")


def _plain(name: str) -> str:
    return re.sub(r"[\s+]", "", name).replace("−", "-").lower()
