"""What a saved notebook says: its edition and its verdicts. None of its code is run."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from fishlab._errors import InputError
from fishlab.course.bank import exercises

# From worst to best: of two files with one exercise, the better counts.
STATUSES = ("not run", "not attempted", "failed", "incorrect", "correct")

_LARGEST_FILE = 200_000_000
# A notebook or a cell, ours or nbformat's. Importing nbformat would double a lesson's start.
Node = Any


def saved_verdicts(notebook: Node) -> dict[str, str]:
    """The status of each exercise in the notebook: of several, the one that was run last."""
    known, statuses = set(exercises()), {}
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in sorted(code, key=lambda cell: cell.execution_count or 0):
        if (asked := exercise_in(cell)) in known:
            if any(output.output_type == "error" for output in cell.outputs):
                statuses[asked] = "failed"
            statuses.setdefault(asked, "not run")
        statuses |= {name: status for name, status in _marks(cell) if name in known}
    return statuses


def exercise_in(cell: Node) -> str | None:
    """The name of the exercise that a cell answers, if it does."""
    return _named("exercise", cell)


def prediction_in(cell: Node) -> str | None:
    return _named("prediction", cell)


def is_clicked(cell: Node) -> bool:
    return bool((exercise_in(cell) or prediction_in(cell)) and ").ask(" in cell.source)


def _named(function: str, cell: Node) -> str | None:
    found = re.search(rf"""{function}\(["'](.+?)["']\)""", cell.source)
    return found[1] if found and cell.cell_type == "code" else None


def _marks(cell: Node) -> Iterator[tuple[str, str]]:
    for output in cell.outputs:
        mark = getattr(output, "metadata", {}).get("fishlab")
        if isinstance(mark, dict) and mark.get("status") in STATUSES:
            yield str(mark.get("exercise")), mark["status"]


def read_notebook(path: Path) -> Node:
    if path.suffix.lower() == ".zip":
        raise InputError("it is an archive: unpack it first")
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_FILE:
            raise InputError("it is not a file, or is far too large for a lesson")
        return _code_cells(json.loads(path.read_bytes()))
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}") from None
    except (ValueError, OverflowError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError("it is damaged, or is not a notebook") from None


def _code_cells(content: Any) -> Node:
    """Only what we read, each part of the type that we expect. Other faults do not matter."""
    cells = [
        SimpleNamespace(
            cell_type="code",
            source="".join(cell["source"]),
            execution_count=int(cell.get("execution_count") or 0),
            outputs=[
                SimpleNamespace(
                    output_type=out["output_type"], metadata=dict(out.get("metadata", {}))
                )
                for out in cell.get("outputs", [])
            ],
        )
        for cell in content["cells"]
        if cell["cell_type"] == "code"
    ]
    own = content.get("metadata", {}).get("fishlab", {})
    return SimpleNamespace(cells=cells, edition=int(own.get("edition", 1)))
