"""Stop a student's function that runs for ever, on any operating system."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class OutOfTime(BaseException):
    """Not an ``Exception``, so that a student's own ``except Exception`` does not swallow it."""


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Raise OutOfTime in the block once the time is up.

    Python delivers it between two instructions, so one endless call into C is not stopped.
    """
    caller = ctypes.c_ulong(threading.get_ident())
    finished = threading.Event()

    def watch() -> None:
        wait = seconds
        while not finished.wait(wait):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(caller, ctypes.py_object(OutOfTime))
            wait = 0.5  # Raise it again soon, in case a bare except catches it.

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
