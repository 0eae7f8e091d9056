"""The manual keeps step with the course."""

import re
from pathlib import Path

import pytest
import write_coverage

from fishlab.course.workspace import bundled_lessons, number_of

ROOT = Path(__file__).resolve().parent.parent


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_coverage_page_is_current_and_every_difference_has_a_reason():
    def without_our_numbers(page):  # their last digits may depend on the machine
        return [re.sub(r"\| -?[\d.e+-]+ (\|[^|]*\|)$", r"\1", line) for line in page.splitlines()]

    assert without_our_numbers(write_coverage.page()) == without_our_numbers(
        text_of("docs/coverage.md")
    )


@pytest.mark.parametrize("lesson", bundled_lessons(), ids=lambda path: path.stem)
def test_each_lesson_is_listed_and_has_notes(lesson):
    assert lesson.name in text_of("README.md")
    assert f"\n## {number_of(lesson)} · " in text_of("docs/lesson-notes.md")


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([\w./-]+)\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(
    "package", sorted(ROOT.glob("fishlab/*/__init__.py")), ids=lambda path: path.parent.name
)
def test_the_architecture_page_matches_the_tree(package):
    folder = package.parent
    (inside,) = re.findall(rf"(?m)^\| `{folder.name}` \|.*\|(.*)\|$", text_of("docs/developing.md"))
    parts = [path.stem for path in folder.glob("[!_]*.py")]
    parts += [f"{path.parent.name}/" for path in folder.glob("*/__init__.py")]
    assert sorted(re.findall(r"`(.+?)`", inside)) == sorted(parts)
