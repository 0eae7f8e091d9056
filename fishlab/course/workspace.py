"""The learner's own folder: lessons, their editions, and the files to practise on."""

import itertools
import os
import re
from contextlib import suppress
from pathlib import Path

from fishlab._errors import InputError
from fishlab._resources import resource_dir
from fishlab.course.notes import Note
from fishlab.course.saved_notebooks import Node, read_notebook
from fishlab.tables.writing import add_files

PRACTICE = "practice"


def bundled_lessons() -> list[Path]:
    """The clean notebooks, in teaching order."""
    return sorted(resource_dir("notebooks").glob("[0-9][0-9]*_*.ipynb"))


def number_of(lesson: Path) -> str:
    """Such as "03" or "03b"."""
    return lesson.name.partition("_")[0]


def lesson_numbered(lesson: int | str) -> Path:
    """From 3, "03b" or a file's name."""
    lessons = {number_of(path): path for path in bundled_lessons()}
    wanted = re.sub(r"^\d(?!\d)", r"0\g<0>", str(lesson).strip().lower().partition("_")[0])
    if wanted not in lessons:
        raise InputError(f"There is no lesson {lesson!r}. Choose from: {', '.join(lessons)}.")
    return lessons[wanted]


def copy_lessons(folder: Path) -> list[Path]:
    """Copy in the lessons that `folder` lacks, and return them. No existing file is touched."""
    added = add_files(folder, {lesson.name: lesson.read_bytes() for lesson in bundled_lessons()})
    copy_practice(folder)
    return added


def copy_practice(folder: Path) -> None:
    files = sorted((resource_dir("notebooks") / PRACTICE).iterdir())
    add_files(folder / PRACTICE, {path.name: path.read_bytes() for path in files})


def copies_of(lesson: Path, folder: Path) -> dict[Path, Node]:
    """Her readable copies of `lesson`. The one to work in, of the newest edition, comes last."""
    copies = {}
    for path in sorted(folder.glob(f"*{lesson.stem}*.ipynb"), key=lambda path: -len(path.name)):
        with suppress(InputError):
            copies[path] = read_notebook(path)
    return dict(sorted(copies.items(), key=lambda item: item[1].edition))


def newest_copy(lesson: Path, folder: Path) -> Path:
    return next(reversed(copies_of(lesson, folder)), folder / lesson.name)


def outdated(folder: Path) -> dict[Path, int]:
    """The lessons of which she has only older editions, and the edition that there is now."""
    editions = {lesson: read_notebook(lesson).edition for lesson in bundled_lessons()}
    return {
        lesson: edition
        for lesson, edition in editions.items()
        if edition > 1 and (hers := copies_of(lesson, folder).values())
        if all(copy.edition < edition for copy in hers)
    }


def add_new_editions(folder: Path) -> list[Path]:
    """Put each beside hers, with links that lead to new editions too."""
    _refuse_missing(folder)
    stems = {lesson: f"{lesson.stem}_edition_{n}" for lesson, n in outdated(folder).items()}
    links = {lesson.name: newest_copy(lesson, folder).name for lesson in bundled_lessons()}
    links |= {lesson.name: f"{stem}.ipynb" for lesson, stem in stems.items()}
    added = []
    for lesson, stem in stems.items():
        text = re.sub(
            r"(?<=\]\()\w+\.ipynb",
            lambda link: links[link[0]] if "_edition_" in links.get(link[0], "") else link[0],
            lesson.read_text(encoding="utf-8"),
        )
        added.append(_under_a_free_name(folder / f"{stem}.ipynb", text.encode()))
    return added + copy_lessons(folder)


def restore(lesson: int | str, folder: str | os.PathLike[str] = ".") -> Note:
    """Put a clean copy of a lesson beside yours, and give a link to it. Yours is not touched.

    `lesson` is its number, such as 3 or "3b". Its practice files come back too.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     restore(3, folder)
    Clean copy. Open [03_fitting_growth.ipynb](03_fitting_growth.ipynb). Your work is as it was.
    """
    copy, *files = clean_copies(lesson, Path(folder).expanduser())
    more = "".join(f" A clean practice file is `{PRACTICE}/{path.name}`." for path in files)
    link = f"[{copy.name}]({copy.name})"
    return Note("Clean copy.", f"Open {link}. Your work is as it was.{more}").show()


def clean_copies(lesson: int | str, folder: Path) -> list[Path]:
    """Of the lesson, and then of each of its practice files that is missing or was changed."""
    source = lesson_numbered(lesson)
    _refuse_missing(folder)
    added = [_under_a_free_name(folder / source.name, source.read_bytes())]
    text = source.read_text(encoding="utf-8")
    for file in sorted((source.parent / PRACTICE).iterdir()):
        clean, hers = file.read_bytes(), (folder / PRACTICE).glob(f"{file.stem}*{file.suffix}")
        if file.name in text and not any(_holds(path, clean) for path in hers):
            added.append(_under_a_free_name(folder / PRACTICE / file.name, clean))
    return added


def _holds(path: Path, content: bytes) -> bool:
    with suppress(OSError):
        return path.read_bytes() == content
    return False


def _refuse_missing(folder: Path) -> None:
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder}. Name the one that holds your lessons.")


def _under_a_free_name(wanted: Path, content: bytes) -> Path:
    """Nothing is replaced: an open notebook would save itself over the new file."""
    endings = itertools.chain(["", "_clean"], (f"_clean_{n}" for n in itertools.count(2)))
    names = (f"{wanted.stem}{ending}{wanted.suffix}" for ending in endings)
    return next(path for name in names for path in add_files(wanted.parent, {name: content}))
