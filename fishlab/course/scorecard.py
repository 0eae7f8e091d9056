"""A learner's own view of how far they have come, in a lesson and in the course."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path

from fishlab.course.answers import Answers, kept
from fishlab.course.bank import asked_in, by_lesson
from fishlab.course.checker import Exercise, verdicts
from fishlab.course.notes import BLUE, GREEN, Note
from fishlab.course.saved_notebooks import STATUSES, saved_verdicts
from fishlab.course.workspace import bundled_lessons, copies_of, lesson_numbered, number_of

_WORDS = {
    "correct": "✓ correct",
    "incorrect": "✗ not yet",
    "failed": "✗ your code failed",
    "not attempted": "not attempted",
    None: "not run, or stopped by an error",
}
_TRIED = STATUSES[2:]


def progress(lesson: int | str | None = None) -> Note:
    """Which exercises of a lesson are done, by the last verdict on each since Python started.

    Without its number, `lesson` is the one that was last worked on.

    >>> from fishlab.course import exercise
    >>> _ = exercise("start.gain").check(13.9)
    >>> "Exercise 1: ✓ correct" in progress().message
    True
    """
    if lesson is not None:
        number = number_of(lesson_numbered(lesson))
        items = asked_in(number)
    elif latest := next(reversed(verdicts), None):
        number = next(n for n, own in by_lesson().items() if any(x.name == latest for x in own))
        items = asked_in(number, verdicts)
    else:
        return Note("Nothing checked yet.", "Run the cells above, and then this one again.").show()
    statuses = {label: verdicts.get(name) for label, name in _labelled(items)}
    done = list(statuses.values()).count("correct")
    lines = [f"- {label}: {_WORDS[status]}" for label, status in statuses.items()]
    heading = f"Lesson {number}: {done} of {len(items)} correct."
    return Note(heading, "\n".join(["\n", *lines]), GREEN if done == len(items) else BLUE).show()


def course_progress(folder: str | os.PathLike[str] | None = None) -> Note:
    """Your progress in every lesson, and what to do next, from your saved answers and notebooks.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     course_progress(folder).message.splitlines()[0]
    '**Next:** [00 · Start here](00_start_here.ipynb), Exercise 1.'
    """
    place = Path(folder or ".").expanduser()
    records = (kept() if folder is None else Answers(place)).latest()
    recent = {name: r["status"] for name, r in records.items() if r.get("status") in _TRIED}
    rows, untouched, to_do, done, total = [], [], {}, 0, 0
    for lesson in bundled_lessons():
        number, saved, file = number_of(lesson), dict[str, str](), lesson.name
        for path, notebook in copies_of(lesson, place).items():
            file = path.name.replace(" ", "%20")
            for name, status in saved_verdicts(notebook).items():
                saved[name] = max(status, saved.get(name, status), key=STATUSES.index)
        items, statuses = asked_in(number, saved), saved | recent
        left = [label for label, name in _labelled(items) if statuses.get(name) != "correct"]
        link = f"[{_title(lesson)}]({file})"
        done, total = done + len(items) - len(left), total + len(items)
        if left:
            to_do[number] = f"{link}, {left[0]}"
        if any(statuses.get(item.name) in _TRIED for item in items):
            step = left[0] if left else "✓ finished"
            rows.append(f"| {link} | {len(items) - len(left)} of {len(items)} | {step} |")
        else:
            untouched.append(f"[{number}]({file})")
    parts = [f"**Next:** {_next_step(to_do, recent)}." if to_do else "You have finished it all."]
    parts += ["\n".join(["| Lesson | Correct | To do |", "|:--|:--|:--|", *rows])] * bool(rows)
    parts += [f"Not begun: {', '.join(untouched)}."] * bool(untouched)
    heading = f"The course: {done} of {total} correct."
    return Note(heading, "\n\n".join(parts), BLUE if to_do else GREEN).show()


def _labelled(items: Sequence[Exercise]) -> Iterator[tuple[str, str]]:
    exercises, steps = count(1), count(1)
    for item in items:
        step = f"Practical, step {next(steps)}" if item._practical else None
        yield step or f"Exercise {next(exercises)}", item.name


def _next_step(to_do: Mapping[str, str], recent: Mapping[str, str]) -> str:
    """In the lesson last worked on, or the first unfinished one after it."""
    lessons = {item.name: number for number, items in by_lesson().items() for item in items}
    last = next((lessons[name] for name in reversed(list(recent)) if name in lessons), "")
    return to_do[min(to_do, key=lambda number: (number < last, number))]


def _title(lesson: Path) -> str:
    return str(json.loads(lesson.read_bytes())["cells"][0]["source"][0].strip("# \n"))
