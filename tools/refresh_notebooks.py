"""Run the lessons and save them tidily. Without arguments, all of them.

python run.py python tools/refresh_notebooks.py [NOTEBOOK ...]
"""

import hashlib
import subprocess
import sys
from collections import Counter
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from fishlab.course.saved_notebooks import is_clicked
from fishlab.training.solutions import run

LESSONS = Path(__file__).resolve().parent.parent / "notebooks"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
# JupyterLab's Run All goes on past an error in a cell with the second tag.
ANSWER_TAGS = {"exercise", "raises-exception"}


def tidy(notebook: NotebookNode) -> None:
    """Keep only what is the same on every run and machine."""
    edition = {key: value for key, value in notebook.metadata.items() if key == "fishlab"}
    notebook.metadata = {**edition, "kernelspec": KERNEL, "language_info": {"name": "python"}}
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        digest = hashlib.sha256(cell.source.encode()).hexdigest()[:8]
        seen[digest] += 1
        cell.id = f"{digest}-{seen[digest]}"
        tags = set(cell.metadata.get("tags", [])) - ANSWER_TAGS
        if cell.cell_type == "code" and 'exercise("' in cell.source:
            tags |= ANSWER_TAGS
        if is_clicked(cell):
            tags.add("folded")
        cell.metadata = {"tags": sorted(tags)} if tags else {}
        if "folded" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}


def refresh(path: Path) -> None:
    for action in (["check", "--fix-only"], ["format"]):
        subprocess.run([sys.executable, "-m", "ruff", *action, "--quiet", str(path)], check=True)
    notebook = nbformat.read(path, as_version=4)
    run(notebook)
    tidy(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for lesson in [Path(name) for name in sys.argv[1:]] or sorted(LESSONS.glob("*.ipynb")):
        print(lesson.name, flush=True)
        refresh(lesson)
