"""Write docs/coverage.md: each part of the five publications, its lesson, and its numbers.

python run.py python tools/write_coverage.py
"""

import importlib
import math
import operator
import warnings
from pathlib import Path

from coverage_of.entries import Part, Printed

import fishlab
from fishlab.course.workspace import lesson_numbered

PAGE = Path(__file__).resolve().parent.parent / "docs" / "coverage.md"
PUBLICATIONS = {
    "Akamine (2009)": [
        "akamine_2009_growth",
        "akamine_2009_sizes",
        "akamine_2009_numbers",
        "akamine_2009_survival",
    ],
    "Akamine (1987)": ["akamine_1987"],
    "Akamine and Matsumiya (1992)": ["akamine_matsumiya_1992"],
    "Fukuda (1953)": ["fukuda_1953"],
    "Doi (1981)": ["doi_1981_diagnosis", "doi_1981_statistics", "doi_1981_dynamics"],
}
_INTRODUCTION = """\
# Coverage of the sources

Where each part of the five publications is taught, and its printed numbers beside ours.
`tools/write_coverage.py` computes our numbers and writes this page. Ours have the digits of the
print. A number with no remark agrees to within one in its last digit. Mistakes in the print are
gathered in [Errata](errata.md).
"""


def parts_of(modules: list[str]) -> list[Part]:
    with warnings.catch_warnings(action="ignore", category=fishlab.FitWarning):
        return [
            p for name in modules for p in importlib.import_module(f"coverage_of.{name}").parts()
        ]


def shown(number: Printed) -> str:
    if "e" in number.printed:
        return f"{number.ours:.{max(len(number.printed.partition('e')[0]) - 2, 0)}e}"
    return f"{number.ours:z.{round(-math.log10(number.last_place))}f}"


def table(heading: list[str], rows: list[list[str]]) -> list[str]:
    return ["", *(f"| {' | '.join(row)} |" for row in [heading, ["---"] * len(heading), *rows])]


def section(title: str, parts: list[Part]) -> list[str]:
    places, numbers = [], []
    for part in parts:
        links = [f"[{n:02}](../notebooks/{lesson_numbered(n).name})" for n in part.lessons]
        for path in part.functions:
            operator.attrgetter(path)(fishlab)  # a name that has gone must not stay on the page
        topic = f"{part.topic}. {part.remark}" if part.remark else part.topic
        places.append(
            [part.place, topic, ", ".join(links), ", ".join(f"`{f}`" for f in part.functions)]
        )
        for number in part.numbers:
            if not (number.agrees or number.why):
                raise ValueError(f"{title}, {part.place}: {number} differs, with no reason given.")
            numbers.append([part.place, number.label, number.printed, shown(number), number.why])
    lines = ["", f"## {title}", *table(["Part", "Topic", "Lesson", "In `fishlab`"], places)]
    return lines + (
        table(["Part", "Number", "Printed", "Ours", "Remark"], numbers) if numbers else []
    )


def page() -> str:
    lines = [
        line for title, names in PUBLICATIONS.items() for line in section(title, parts_of(names))
    ]
    return _INTRODUCTION + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
