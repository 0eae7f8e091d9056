"""Solved notebooks, made from the lessons and the exercise bank."""

import os
import tempfile

import nbformat
from nbformat import NotebookNode

from fishlab._errors import InputError
from fishlab.course import exercise
from fishlab.training.hand_ins import exercise_in, saved_verdicts
from fishlab.training.kernels import connection

# With this key a saved explorer shows "model not found" instead of its picture.
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def solved(lesson: NotebookNode) -> NotebookNode:
    """The lesson with each answer filled in and explained. The new cells have not been run."""
    cells = []
    for cell in lesson.cells:
        if name := exercise_in(cell):
            solution = exercise(name).solution()
            answer = nbformat.v4.new_code_cell(solution.code, id=cell.id, metadata=cell.metadata)
            reason = f"**Solution.** {solution.explanation}"
            cells += [answer, nbformat.v4.new_markdown_cell(reason, id=f"{cell.id}-why")]
        elif cell.cell_type == "code" and cell.source.startswith("progress()"):
            cells.append(nbformat.v4.new_code_cell(cell.source, id=cell.id))
        else:
            cells.append(cell)
    return nbformat.from_dict({**lesson, "cells": cells})


def check(notebook: NotebookNode) -> int:
    """Run a solved notebook, and count its answers. Any that is not correct is an error."""
    from nbclient.exceptions import CellExecutionError

    remedy = "Install fishlab again, with its pinned versions."
    try:
        run(notebook)
    except CellExecutionError as error:
        raise InputError(f"A cell failed with {error.ename}: {error.evalue}. {remedy}") from None
    verdicts = saved_verdicts(notebook)
    if wrong := [name for name, status in verdicts.items() if status != "correct"]:
        raise InputError(f"The solution of {', '.join(wrong)} does not pass here. {remedy}")
    return len(verdicts)


def run(notebook: NotebookNode) -> None:
    """Run one of the course's own notebooks, keeping outputs that show without a kernel."""
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient

    # With no folders to search, the kernel is this Python's, which has fishlab.
    this_python = KernelSpecManager(kernel_dirs=[])
    manager = AsyncKernelManager(kernel_spec_manager=this_python, **connection())
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        NotebookClient(
            notebook,
            manager,
            timeout=600,
            store_widget_state=False,
            force_raise_errors=True,
            coalesce_streams=True,
            record_timing=False,
            extra_arguments=["--log-level=ERROR"],
            resources={"metadata": {"path": folder}},
        ).execute(cleanup_kc=True, env=os.environ | {"FISHLAB_PROGRESS": "off"})
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
