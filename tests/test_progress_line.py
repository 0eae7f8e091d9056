import io
import sys
import threading

import pytest

import fishlab
from fishlab import _progress
from fishlab._progress import counted, working


class Screen(io.StringIO):
    def __init__(self):
        super().__init__()
        self.written = threading.Event()

    def flush(self):
        self.written.set()


@pytest.fixture
def watch(monkeypatch):
    """watch(patience) gives the screen. Pytest sets its own stderr after the fixtures."""

    def begin(patience):
        monkeypatch.delenv("FISHLAB_PROGRESS")
        monkeypatch.setattr(_progress, "PATIENCE", patience)
        monkeypatch.setattr(sys, "stderr", Screen())
        return sys.stderr

    return begin


def test_quick_work_shows_nothing(watch):
    screen = watch(600)
    with working("Sorting"):
        assert list(counted("ab", 2)) == ["a", "b"]
    assert screen.getvalue() == ""


def test_long_work_shows_the_outer_task_and_the_inner_count(watch):
    screen = watch(0)
    with working("Sorting"), working("Weighing"):
        for step in counted(range(3), 3):
            while step == 2 and "2 of 3" not in screen.getvalue():
                screen.written.clear()
                assert screen.written.wait(60)
    assert "Sorting: 2 of 3" in screen.getvalue()
    assert "Weighing" not in screen.getvalue()
    assert screen.getvalue().endswith("\n")


def test_an_error_ends_the_line_and_its_thread(watch):
    screen, threads = watch(0), threading.active_count()
    with pytest.raises(ZeroDivisionError), working("Sorting"):
        assert screen.written.wait(60)
        raise ZeroDivisionError
    assert screen.getvalue().endswith("\n")
    assert threading.active_count() <= threads


def test_surplus_production_limits_show_progress(watch):
    fit = fishlab.fit_surplus_production(
        [100, 200, 250, 200, 100, 50, 50, 100], [100, 222, 336, 339, 196, 93, 82, 147]
    )
    screen = watch(0)
    assert list(fit.confint(parameters="r").index) == ["r"]
    assert "Confidence limits" in screen.getvalue()
