"""Solved notebooks, made from the lessons and the exercise bank."""

import os
import tempfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from fishlab._errors import InputError
from fishlab.course import exercise, prediction
from fishlab.course.notes import WIDGET_VIEW
from fishlab.course.saved_notebooks import exercise_in, is_clicked, prediction_in, saved_verdicts
from fishlab.course.workspace import copy_practice
from fishlab.training.kernels import connection


def solved(lesson: NotebookNode) -> NotebookNode:
    """The lesson with each answer filled in and explained. The new cells have not been run."""
    cells = []
    for cell in lesson.cells:
        if name := exercise_in(cell):
            item = exercise(name)
            answer = new_code_cell(solution_of(cell), id=cell.id, metadata=cell.metadata)
            said = item._judge.right_in_words() if is_clicked(cell) else ""
            reason = " ".join(filter(None, ["**Solution.**", said, item._explanation]))
            cells += [answer, new_markdown_cell(reason, id=f"{cell.id}-why")]
        elif name := prediction_in(cell):
            reason = f"**What happens.** {prediction(name).why}"
            cells += [cell, new_markdown_cell(reason, id=f"{cell.id}-why")]
        elif cell.cell_type == "code" and "progress(" in cell.source:
            cells.append(new_code_cell(cell.source, id=cell.id))
        else:
            cells.append(cell)
    return nbformat.from_dict({**lesson, "cells": cells})


def solution_of(cell: NotebookNode) -> str:
    """The code that replaces an answer cell. One that is clicked ends in `.ask(...)`."""
    item = exercise(exercise_in(cell) or "")
    return (
        f"{cell.source}.answer({item._judge.right_answer()!r})" if is_clicked(cell) else item._code
    )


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
        copy_practice(Path(folder))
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
    # A saved widget would show "model not found" in place of its picture.
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        for output in cell.outputs:
            output.get("data", {}).pop(WIDGET_VIEW, None)
        cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
