"""Each lesson's Run All in a new kernel, and then its redraws and clicks. Linux only."""

import json
from statistics import median

import nbformat
from measuring import heading, row

from fishlab.course.workspace import bundled_lessons, number_of
from fishlab.training.solutions import run

BEFORE = "import time as _time; _began = _time.perf_counter()"
AFTER = """
def _measured():
    import gc, io, json, pathlib, re
    import matplotlib.pyplot as plt
    from ipywidgets import Button
    from fishlab.course.explorer import Explorer

    found = {"seconds": _time.perf_counter() - _began, "ours": [], "inline": []}
    status = pathlib.Path("/proc/self/status").read_text()
    found["megabytes"] = int(re.search("VmHWM:(.*)kB", status)[1]) / 1000

    def timed(kind, work):
        began = _time.perf_counter()
        work()
        found[kind][-1].append(1000 * (_time.perf_counter() - began))

    def inline(view):  # what IPython does for plt.show()
        size = view.figure.get_size_inches()
        figure, axes = plt.subplots(1, len(view._axes), figsize=size, squeeze=False)
        view._draw(*axes[0], **view.values)
        figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")
        plt.close(figure)

    views = [item for item in gc.get_objects() if type(item) is Explorer]
    for view in views:
        found["ours"].append([])
        start = view.values
        for name, control in view.controls.items():
            slider = hasattr(control, "min")
            ends = (control.min, (control.min + control.max) / 2, control.max) if slider else None
            for setting in ends or getattr(control, "options", (False, True)):
                timed("ours", lambda: view.set(**{**start, name: setting}))
        view.set(**start)
    for view in views:
        found["inline"].append([])
        for _ in range(3):
            timed("inline", lambda: inline(view))
    found["clicks"] = [[]]
    for button in [item for item in gc.get_objects() if type(item) is Button]:
        timed("clicks", button.click)
    print(json.dumps(found))

_measured()
"""


def main() -> None:
    heading("Lesson", "Run All, s", "MB", "Each explorer's median, ms", "Slowest", "As new figures")
    ours, inline, clicks = [], [], []
    for lesson in bundled_lessons():
        notebook = nbformat.read(lesson, as_version=4)
        notebook.cells = [nbformat.v4.new_code_cell(BEFORE), *notebook.cells]
        notebook.cells.append(nbformat.v4.new_code_cell(AFTER))
        run(notebook)
        (text,) = [out.text for out in notebook.cells[-1].outputs if out.get("name") == "stdout"]
        found = json.loads(text)
        medians = [
            ", ".join(f"{median(ms):.0f}" for ms in found[kind]) for kind in ("ours", "inline")
        ]
        slowest = max(map(max, found["ours"]))
        row(
            number_of(lesson),
            f"{found['seconds']:.1f}",
            f"{found['megabytes']:.0f}",
            medians[0],
            f"{slowest:.0f}",
            medians[1],
        )
        ours += found["ours"]
        inline += found["inline"]
        clicks += found["clicks"][0]
    typical, baseline = (median(map(median, times)) for times in (ours, inline))
    redraws = [ms for times in ours for ms in times]
    print(
        f"\n{len(ours)} explorers: median {typical:.0f} ms; as new figures, {baseline:.0f} ms. "
        f"{sum(median(times) >= 100 for times in ours)} have a median of 100 ms or more. "
        f"Of {len(redraws)} redraws, {sum(ms > 300 for ms in redraws)} took over 300 ms. "
        f"{len(clicks)} clicks: median {median(clicks):.0f} ms, slowest {max(clicks):.0f} ms."
    )
