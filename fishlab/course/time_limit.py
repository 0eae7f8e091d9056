"""Give up on a learner's code that does not end. A thread does it, as Windows has no alarm."""

import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")


class OutOfTime(BaseException):
    """Not an Exception, so that no `except Exception` on its way out can swallow it."""


def within(seconds: float, work: Callable[[], T]) -> T:
    """The result of `work`, or its error, or OutOfTime."""
    outcome: Future[T] = Future()

    def attempt() -> None:
        with suppress(OutOfTime):
            try:
                outcome.set_result(work())
            except (Exception, SystemExit, KeyboardInterrupt) as error:
                outcome.set_exception(error)

    worker = threading.Thread(target=attempt, daemon=True)
    worker.start()
    try:
        if not wait([outcome], seconds).done:
            raise OutOfTime
    finally:
        if not outcome.done():
            _stop(worker)
    return outcome.result()


def _stop(worker: threading.Thread) -> None:
    """Else an endless loop would slow the lesson for good. One that sleeps ends when it wakes."""
    thread, error = ctypes.c_ulong(worker.ident or 0), ctypes.py_object(OutOfTime)
    for _ in range(10):  # a bare `except` may catch it, for a while
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
        worker.join(0.05)
        if not worker.is_alive():
            break
