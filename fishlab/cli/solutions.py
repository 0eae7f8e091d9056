"""Write every lesson with its exercises solved and explained, overwriting nothing."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="a folder apart from the learners' lessons")
    parser.add_argument(
        "--run",
        dest="execute",
        action="store_true",
        help="run each one too, and check every answer; a good test of an installation",
    )


def run(options: argparse.Namespace) -> None:
    import nbformat

    from fishlab.course.workspace import bundled_lessons, copy_practice
    from fishlab.tables.writing import add_files
    from fishlab.training import solutions

    folder, lessons, written = Path(options.folder).expanduser(), bundled_lessons(), 0
    add_files(folder, {})  # refuse a bad folder before any long work
    copy_practice(folder)
    for number, lesson in enumerate(lessons, 1):
        print(f"[{number}/{len(lessons)}] {lesson.name}", end=": ", flush=True)
        if (folder / lesson.name).exists():
            print("a file of that name is there, and was kept")
            continue
        notebook, outcome = solutions.solved(nbformat.read(lesson, as_version=4)), "written"
        if options.execute:
            outcome = f"all {solutions.check(notebook)} answers correct"
        written += len(add_files(folder, {lesson.name: f"{nbformat.writes(notebook)}\n".encode()}))
        print(outcome, flush=True)
    advice = " For fresh solutions, name a new folder." * (written < len(lessons))
    print(f"Wrote {written} solved lessons in {folder}.{advice}")
