"""Whatever happens to the file of answers, no other answer is lost, and nothing stops."""

import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

from fishlab.course.answers import FILE_NAME, Answers


def answers_in(folder):
    return {name: record.get("answer") for name, record in Answers(folder).latest().items()}


def test_the_last_answer_counts_and_a_repeat_adds_nothing(tmp_path):
    for answer in "aab" + "b" * 20:
        assert Answers(tmp_path).keep("one", answer=answer) == ""
    lines = (tmp_path / FILE_NAME).read_text().split("\n")[1:]
    assert [json.loads(line) for line in lines] == [
        {"format": 1, "name": "one", "answer": answer} for answer in "ab"
    ]
    assert answers_in(tmp_path) == {"one": "b"}


def test_a_crash_at_any_byte_costs_only_the_answer_being_written(tmp_path):
    Answers(tmp_path).keep("first", answer="a")
    safe = (tmp_path / FILE_NAME).stat().st_size
    Answers(tmp_path).keep("first", answer={"k": 0.25})
    whole = (tmp_path / FILE_NAME).read_bytes()
    for end in range(safe, len(whole)):
        (tmp_path / FILE_NAME).write_bytes(whole[:end])
        Answers(tmp_path).keep("later", answer="c")
        assert answers_in(tmp_path) == {"first": "a", "later": "c"}


@pytest.mark.parametrize(
    "damage",
    [
        random.Random(0).randbytes(3000),
        b"\0" * 500,
        b"[" * 100_000,
        b'[1]\n7\nnull\n{}\n{"format": 1}\n{"format": 1, "name": []}',
        b'{"format": 2, "name": "first", "answer": "from a later fishlab"}',
    ],
    ids=range(5),
)
def test_lines_that_cannot_be_read_are_passed_over_and_kept(tmp_path, damage):
    Answers(tmp_path).keep("first", answer="a")
    with (tmp_path / FILE_NAME).open("ab") as file:
        file.write(b"\r\n" + damage)
    Answers(tmp_path).keep("later", answer="c")
    assert answers_in(tmp_path) == {"first": "a", "later": "c"}
    assert damage in (tmp_path / FILE_NAME).read_bytes()


def test_two_kernels_at_once(tmp_path):
    code = """
import pathlib, sys
from fishlab.course.answers import Answers
answers = Answers(pathlib.Path(sys.argv[1]))
print(flush=True), input()
for n in range(150):
    answers.keep(f"{sys.argv[2]}{n}", answer=n)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    both = [subprocess.Popen([sys.executable, "-c", code, tmp_path, x], **pipes) for x in "xy"]
    for kernel in both:
        kernel.stdout.readline()
    for kernel in both:
        print(file=kernel.stdin, flush=True)
    for kernel in both:
        kernel.communicate()
    assert answers_in(tmp_path) == {f"{x}{n}": n for x in "xy" for n in range(150)}


def test_a_folder_that_cannot_be_written_in_is_said_and_stops_nothing(tmp_path, monkeypatch):
    def refuse(path, mode="r", *more, opened=Path.open, **named):
        if "a" in mode:
            raise PermissionError(13, "Permission denied")
        return opened(path, mode, *more, **named)

    answers = Answers(tmp_path)
    answers.keep("first", answer="a")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse)
        assert "(Permission denied), so a restart will forget it" in answers.keep(
            "next", answer="b"
        )
    assert [record["answer"] for record in answers.latest().values()] == ["a", "b"]
    assert answers.keep("next", answer="b") == ""
    assert answers_in(tmp_path) == {"first": "a", "next": "b"}
