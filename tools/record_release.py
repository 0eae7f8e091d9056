"""Record what this version promises, for `tests/releases` to hold every later version to.

python run.py python tools/record_release.py
"""

import contextlib
import importlib
import inspect
import io
import json
import pkgutil
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat

import fishlab
from fishlab import cli
from fishlab.course import exercises
from fishlab.course.workspace import bundled_lessons
from fishlab.training.solutions import solved

RELEASES = Path(__file__).resolve().parent.parent / "tests" / "releases"
FORMAT = 1


def interface() -> dict[str, list[str] | None]:
    """Every public name by its dotted path, with its arguments if it is a function."""
    return {path: _arguments(item) for path, item in _public_items()}


def _public_items() -> Iterator[tuple[str, Any]]:
    below = [found.name for found in pkgutil.walk_packages(fishlab.__path__, "fishlab.")]
    for module in map(importlib.import_module, ["fishlab", *below]):
        for name in getattr(module, "__all__", ()):
            path, item = f"{module.__name__}.{name}", getattr(module, name)
            yield path, item
            ours = [c for c in getattr(item, "__mro__", ()) if c.__module__.startswith("fishlab")]
            members = {key for c in ours for key in [*vars(c), *inspect.get_annotations(c)]}
            for member in sorted(key for key in members if not key.startswith("_")):
                yield f"{path}.{member}", getattr(item, member, None)


def _arguments(item: Any) -> list[str] | None:
    """As they are written in a `def`, without the annotations."""
    if not inspect.isfunction(item):
        return None
    written: list[str] = []
    for p in inspect.signature(item).parameters.values():
        if p.kind == p.KEYWORD_ONLY and not any(word.startswith("*") for word in written):
            written.append("*")
        written.append(str(p.replace(annotation=p.empty)))
    return written


def flags() -> dict[str, list[str]]:
    """The options that each command's help offers."""

    def help_of(*words: str) -> str:
        with contextlib.redirect_stdout(text := io.StringIO()), contextlib.suppress(SystemExit):
            cli.main([*words, "--help"])
        return text.getvalue()

    commands = re.findall(r"\{(.+?)\}", help_of())[0].split(",")
    return {name: sorted(set(re.findall(r"--\w[\w-]*\w", help_of(name)))) for name in commands}


def data_columns() -> dict[str, list[str]]:
    return {name: list(fishlab.load(name)) for name in fishlab.datasets().index}


def solved_code() -> dict[str, list[str]]:
    books = {path.stem: solved(nbformat.read(path, as_version=4)) for path in bundled_lessons()}
    return {
        name: [cell.source for cell in book.cells if cell.cell_type == "code"]
        for name, book in books.items()
    }


def _write(path: Path, parts: dict[str, dict[str, Any]]) -> None:
    """JSON with a line for each entry, so that it can be searched."""
    blocks = [f'"format": {FORMAT}']
    for part, entries in parts.items():
        lines = ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        blocks.append(f'"{part}": {{\n{lines}\n}}')
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("{\n" + ",\n".join(blocks) + "\n}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    target = RELEASES / fishlab.__version__ / "promises.json"
    if target.exists():
        sys.exit(f"{fishlab.__version__} is recorded already, and a record is never changed.")
    promises: dict[str, dict[str, Any]] = {
        "interface": interface(),
        "flags": flags(),
        "data": data_columns(),
        "course": {"exercises": exercises()},
        "lessons": solved_code(),
    }
    _write(target, promises)
    print(f"Wrote {target}")
