"""The test processes of two sources. Both write MA terms with a minus sign, and we use a plus."""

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
_KIM_AND_KIM: dict[str, Process] = {
    "AR(1) +0.9": _CHUN["AR(1) +0.9"],
    "AR(1) -0.9": ARMA([-0.9]),
    "AR(5)": ARMA([0.4, 0.2, 0.1, 0.1, 0.1]),
    "MA(4)": ARMA(ma=[1, 1, 1, 1]),
    "ARMA(1,1)": ARMA([0.9], [0.9]),
}
OUTPUT_TESTS = tuple(_CHUN)
BOOTSTRAP_TESTS = tuple(_KIM_AND_KIM)


def get(name: str | int) -> Process:
    """Return one of the test processes that the course's sources use.

    ``OUTPUT_TESTS`` lists the names of Chun's 15 processes in order, and ``BOOTSTRAP_TESTS`` lists
    those of Kim and Kim. See chapters 10 and 12.

    Parameters
    ----------
    name : str or int
        The name of the process, or its number from 1 to 15 in Chun's paper. Capital letters,
        spaces and plus signs in a name do not matter.

    Returns
    -------
    Process

    Examples
    --------
    >>> from course import processes
    >>> processes.get("M/M/1 LIFO")
    Queue(load=0.8, kind='M/M/1', order='LIFO')
    >>> processes.get(11)
    ARMA(ar=(0.5,), ma=(), mean=0.0, noise=1.0)
    """
    if not isinstance(name, str):
        number = as_integer(name, "A process's number", low=1, high=len(OUTPUT_TESTS))
        return _CHUN[OUTPUT_TESTS[number - 1]]
    every_process = _CHUN | _KIM_AND_KIM
    for known, process in every_process.items():
        if _simplified(known) == _simplified(name):
            return process
    names = ", ".join(repr(known) for known in every_process)
    raise ValueError(f"There is no process {name!r}. Choose a number from 1 to 15, or: {names}.")


def _simplified(name: str) -> str:
    """Remove the differences between names that do not matter."""
    typeset_minus = chr(0x2212)  # A name that was copied from a document may have this sign.
    return re.sub(r"[\s+]", "", name).replace(typeset_minus, "-").lower()
