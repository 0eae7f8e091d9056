"""A line on stderr for work that takes long. The variable FISHLAB_PROGRESS=off silences it."""

import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
PATIENCE = 1.5  # seconds before anything is shown
_current = threading.local()


@contextmanager
def working(task: str) -> Iterator[None]:
    """Show that `task` is going on, as a block or a decorator. Only the outermost one is named."""
    if getattr(_current, "count", None) is not None or os.environ.get("FISHLAB_PROGRESS") == "off":
        yield
        return
    count, began, finished = [""], time.monotonic(), threading.Event()

    def show(state: str, end: str = "") -> None:
        line = f"{task}: {state}{time.monotonic() - began:.0f} s"
        print(f"\r{line:70}", end=end, file=sys.stderr, flush=True)

    def tick() -> None:
        if not finished.wait(PATIENCE):
            show(count[0])
            while not finished.wait(1):
                show(count[0])
            show("ended after ", "\n")

    _current.count, ticker = count, threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        _current.count = None
        finished.set()
        ticker.join()


def counted(steps: Iterable[T], total: int) -> Iterator[T]:
    """The `steps`, with their count added to the line of the task that is `working`."""
    count = getattr(_current, "count", None) or [""]
    for done, step in enumerate(steps):
        count[0] = f"{done} of {total}, "
        yield step
