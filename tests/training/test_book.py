"""The whole book, opened from its folder in a real browser."""

import re
from pathlib import Path

import pytest

from fishlab.cli import main
from fishlab.course.bank import asked_in, by_lesson
from fishlab.course.workspace import bundled_lessons
from fishlab.training.book.building import build

pytestmark = pytest.mark.filterwarnings("ignore:.*MystReferenceResolver")  # inside myst-parser


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    pytest.importorskip("myst_nb", reason="the book needs the extra 'book'")
    said = []
    front = build(tmp_path_factory.mktemp("a book"), said.append)
    assert [line for line in said if line.startswith("warning")] == []
    assert len(said) > 5
    return front.parent


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_every_exercise_has_its_solution_in_the_book_and_none_in_the_handouts(book):
    chapters = "".join(text_of(book / f"{lesson.stem}.html") for lesson in bundled_lessons())
    handouts = "".join(
        text_of(book / f"handout_{lesson.stem}.html") for lesson in bundled_lessons()
    )
    asked = sum(len(asked_in(lesson)) for lesson in by_lesson())
    predictions = chapters.count("<summary>Choose, and then open</summary>")
    assert chapters.count("<summary>Solution</summary>") == asked
    assert handouts.count('class="answer-space"') == asked + predictions > asked
    assert "<summary" not in handouts


def test_clicked_questions_can_be_read_and_drawing_code_is_folded(book):
    chapter, handout = (text_of(book / f"{kind}00_start_here.html") for kind in ("", "handout_"))
    for page in (chapter, handout):
        assert "Never, because each fish" in page
        assert "At a younger age" in page
        assert "Run this cell and click" not in page
        assert "draw_cohort" not in page
    assert ("The peak comes" in chapter, "The peak comes" in handout) == (True, False)
    assert "beside the coefficient (show the code)" in chapter
    assert "beside the coefficient" not in handout


def test_no_page_asks_for_the_network_or_names_this_machine(book):
    for page in book.glob("*.html"):
        assert not re.search(r'<(script|link|img)[^>]+(src|href)="(https?:)?//', text_of(page))
        assert str(Path(__file__).parents[2]) not in text_of(page)
    assert "fishlab.fit_mixture" in text_of(book / "api.html")
    assert "recruits" in text_of(book / "notation.html")
    assert "5.902" in text_of(book / "errata.html")


def test_search_figures_mathematics_and_folds_work_from_the_folder(book, page):
    asked, failed = [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("requestfailed", lambda request: failed.append(request.url))
    page.route(lambda url: not url.startswith("file:"), lambda route: route.abort())
    page.goto(f"{(book / 'search.html').as_uri()}?q=Hasselblad")
    page.locator("ul.search").get_by_text("06 · Age groups in a length sample").first.click()
    page.locator("mjx-container").first.wait_for()
    assert page.locator("mjx-merror").count() == 0
    assert page.locator(".cell_output img").first.evaluate("image => image.naturalWidth") > 300
    answer = page.get_by_text("The two terms are")
    assert not answer.is_visible()
    page.get_by_text("Solution", exact=True).nth(1).click()
    assert answer.is_visible()
    assert [url for url in asked if not url.startswith("file:")] == []
    assert failed == []


def test_a_folder_with_files_is_refused(book, capsys):
    assert main(["book", str(book)]) == 1
    assert "not empty" in capsys.readouterr().err
