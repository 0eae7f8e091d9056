"""What a learner clicked, and each verdict, kept in one file beside her notebooks.

The file is only ever added to, a line at a time, and the last line about an exercise counts. So a
crash, a second kernel or a damaged line can cost that line and no other.
"""

import json
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from fishlab.course.notes import in_notebook

FILE_NAME = "fishlab_answers.jsonl"
FORMAT = 1
Record = dict[str, Any]


class Answers:
    """The answers kept in `folder`. Without one, they last only as long as this Python."""

    def __init__(self, folder: Path | None) -> None:
        self._path = folder and folder / FILE_NAME
        self._unsaved: dict[str, Record] = {}

    def latest(self) -> dict[str, Record]:
        """By name: a `status`, an `answer`, or both. The newest comes last."""
        records: dict[str, Record] = {}
        for line in self._lines():
            with suppress(ValueError, TypeError, KeyError, RecursionError):
                record = json.loads(line)
                if record["format"] == FORMAT and isinstance(record["name"], str):
                    records.pop(record["name"], None)
                    records[record["name"]] = record
        return records | self._unsaved

    def keep(self, name: str, **content: Any) -> str:
        """Returns what the learner should be told if it could not be saved, or else nothing."""
        record = {"format": FORMAT, "name": name, **content}
        if name not in self._unsaved and self.latest().get(name) == record:
            return ""
        self._unsaved[name] = record
        if self._path is None:
            return ""
        try:
            self._append(self._path, json.dumps(record).encode())
        except OSError as error:
            return (
                f"This could not be saved in `{FILE_NAME}` ({error.strerror}), so a restart will "
                "forget it. Copy your lessons to a folder that you can write in."
            )
        del self._unsaved[name]
        return ""

    def _append(self, path: Path, line: bytes) -> None:
        for _ in range(3):  # on Windows, two kernels that write at once may overwrite each other
            with path.open("ab", buffering=0) as file:
                file.write(b"\n" + line)  # the break comes first, to end a line that a crash cut
            if line in self._lines():
                break

    def _lines(self) -> list[bytes]:
        with suppress(OSError):
            if self._path and self._path.is_file():
                return self._path.read_bytes().splitlines()
        return []


@cache
def kept() -> Answers:
    """Those of the running notebook, in the folder that it started in."""
    wanted = in_notebook() and os.environ.get("FISHLAB_ANSWERS") != "off"
    with suppress(OSError):  # the folder may have been deleted
        return Answers(Path.cwd() if wanted else None)
    return Answers(None)
