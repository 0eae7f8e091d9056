"""A class's progress, from the verdicts saved in its notebooks. No learner's code is run."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from fishlab._errors import InputError
from fishlab.course.bank import asked_in, by_lesson
from fishlab.course.saved_notebooks import STATUSES, read_notebook, saved_verdicts
from fishlab.course.workspace import bundled_lessons

_HIDDEN = (".", "__MACOSX")
_COPY = re.compile(r"(_clean(_\d+)?|_edition_\d+|[ _-]+copy ?\d*| ?\(\d+\))+$", re.I)
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_NOT_TEXT = re.compile(
    rf"\W|\d|(true|false)$|({_MONTHS})[a-z]*\W*\d|[^\W\d]{{1,3}}\W+[\d.,]+$", re.I
)


@dataclass
class Progress:
    """Each learner's status by exercise, and the files that the trainer must hear about."""

    learners: dict[str, dict[str, str]] = field(default_factory=dict)
    second_copies: list[tuple[Path, str]] = field(default_factory=list)
    unusable: list[tuple[Path, str]] = field(default_factory=list)

    def to_csv(self) -> bytes:
        """A column for every exercise of each lesson that anyone has worked on.

        Learners hand in their whole folder, and its untouched lessons would swamp the table.
        """
        results = [result for statuses in self.learners.values() for result in statuses.items()]
        met = {name for name, status in results if status != "not attempted"}
        seen = {name for name, _ in results}
        met = met or seen
        lessons = [[item.name for item in asked_in(number, seen)] for number in by_lesson()]
        columns = [name for names in lessons if met.intersection(names) for name in names]
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(["learner", "correct", *columns])
        for learner in sorted(self.learners, key=str.casefold):
            row = [self.learners[learner].get(name, "") for name in columns]
            writer.writerow([_as_text(learner), row.count("correct"), *row])
        return text.getvalue().encode("utf-8-sig", "replace")  # Excel needs the mark to read UTF-8


def notebooks_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder of handed-in notebooks.")
    paths = [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in (".ipynb", ".zip")
        or path.name.lower().endswith((".ipynb.txt", ".ipynb.json"))  # as browsers save them
        if not any(part.startswith(_HIDDEN) for part in path.relative_to(folder).parts)
    ]
    if not paths:
        raise InputError(f"There is no notebook (.ipynb) in {folder}, nor in its folders.")
    return paths


def folders_without(folder: Path, paths: list[Path]) -> list[str]:
    """The learners' folders that hold none of `paths`."""
    used = {path.relative_to(folder).parts[0] for path in paths}
    names = [path.name for path in sorted(folder.iterdir()) if path.is_dir()]
    return [name for name in names if name not in used and not name.startswith(_HIDDEN)]


def add(progress: Progress, folder: Path, path: Path) -> None:
    """Enter one file. A learner whose file is broken still gets a row."""
    learner = learner_of(path.relative_to(folder))
    learner = next((n for n in progress.learners if n.casefold() == learner.casefold()), learner)
    statuses = progress.learners.setdefault(learner, {})
    try:
        found = saved_verdicts(read_notebook(path))
    except InputError as error:
        progress.unusable.append((path, str(error)))
        return
    if not found:
        progress.unusable.append((path, "it holds no exercise of the course"))
    if statuses.keys() & found.keys():
        progress.second_copies.append((path, learner))
    for name, status in found.items():
        statuses[name] = max(status, statuses.get(name, status), key=STATUSES.index)


def learner_of(relative: Path) -> str:
    """From the folders, and from what the file's name holds beside the name of a lesson."""
    lessons = "|".join(lesson.stem for lesson in bundled_lessons())
    stem = _COPY.sub("", re.sub(r"\.(ipynb(\.txt|\.json)?|zip)$", "", relative.name, flags=re.I))
    before, *after = (part.strip(" _-") for part in re.split(lessons, stem, maxsplit=1, flags=re.I))
    nobody = re.compile(
        rf"fishlab-lessons|(day|lesson)?[ _-]?\d\d?|lesson[ _-]?\d\d?[a-z]|{lessons}", re.I
    )
    folders = [part.strip() for part in relative.parts[:-1]]
    # A bare number may be a learner's, unless it stands below a name.
    names = [part for part in folders[:1] if part.isdecimal() or not nobody.fullmatch(part)]
    names += [part for part in folders[1:] if not nobody.fullmatch(part)]
    if not names:
        names = [" ".join([before, *after]).strip() or stem] if after else [stem]
    elif after and before and before.casefold() not in "/".join(names).casefold():
        names.append(before)
    return unicodedata.normalize("NFC", "/".join(names))  # macOS stores accents apart


def _as_text(name: str) -> str:
    """An apostrophe before a name that a spreadsheet would take for a formula, number or date."""
    return f"'{name}" if _NOT_TEXT.match(name) else name
