"""A learner's first lesson, on a small screen, in a real browser with no internet."""

import json
import os
from pathlib import Path
from urllib.parse import urlsplit

from lab import running_lab

from fishlab.course.saved_notebooks import read_notebook, saved_verdicts

LESSON = "00_start_here.ipynb"


class Learner:
    def __init__(self, page):
        self.page, self.outside = page, []
        page.set_viewport_size({"width": 1366, "height": 650})  # what a browser leaves of 768
        page.route(lambda url: urlsplit(url).hostname != "127.0.0.1", self._refuse)

    def _refuse(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def open(self, address):
        self.page.goto(address)
        self.page.get_by_role("heading", name="00 · Start here").wait_for(state="attached")
        self.page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()

    def run_all(self):
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.get_by_role("menu").get_by_text("Run All Cells", exact=True).click()
        self.page.locator(".jp-CodeCell", has_text="Step 4").get_by_role(
            "button", name="Hint"
        ).wait_for()
        self.page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()

    def cell(self, words):
        """The code cell that first held these words, brought on to the screen."""
        cell = self.page.locator(".jp-CodeCell").nth(position_of(words))
        cell.evaluate("cell => cell.scrollIntoView()")
        return cell

    def type(self, words, code):
        cell = self.cell(words)
        cell.locator(".cm-content").click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(code)
        self.page.keyboard.press("Control+Enter")
        return cell

    def save(self):
        with self.page.expect_response(lambda r: r.request.method == "PUT" and LESSON in r.url):
            self.page.keyboard.press("ControlOrMeta+s")

    def look(self, name):
        if folder := os.environ.get("FISHLAB_SCREENSHOTS"):
            self.page.wait_for_timeout(700)
            self.page.screenshot(path=Path(folder, f"{name}.png"))


def position_of(words):
    cells = json.loads(Path(__file__).parents[1].joinpath("notebooks", LESSON).read_bytes())[
        "cells"
    ]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    return next(place for place, source in enumerate(code) if words in source)


def sees(cell, words):
    cell.get_by_text(words).locator("visible=true").first.wait_for()


def press(cell, name):
    cell.get_by_role("button", name=name, exact=True).click()


def types_and_asks_for_help(her):
    gain = her.type("start.gain", 'exercise("start.gain").check(13900)')
    sees(gain, "That is in grams.")
    for _ in range(2):
        press(gain, "Hint")
    sees(gain, "Hint 2 of 3.")
    press(gain, "Solution")
    sees(gain, "The group weighed")
    her.look("typed")
    her.type("start.gain", 'exercise("start.gain").check(13.9)')
    sees(gain, "Correct.")
    sees(gain, "Hint 2 of 3.")
    assert gain.get_by_text("Correct.").count() == 1


def predicts(her):
    cell = her.cell("start.fewer_survive")
    assert "The peak comes" not in her.page.content()
    cell.locator(".fishlab-option", has_text="Still at age 5").click()
    sees(cell, "The peak comes at a younger age")
    assert cell.get_by_role("button", name="c", exact=True).is_disabled()
    her.look("prediction")


def slides(her):
    cell = her.cell("start.peak_age")
    assert not cell.get_by_text("ax.bar").is_visible()
    before = cell.locator("img.widget-image").get_attribute("src")
    cell.locator(".noUi-handle").focus()
    for _ in range(4):
        her.page.keyboard.press("ArrowLeft")
    cell.locator(f'img.widget-image:not([src="{before}"])').wait_for()
    cell.locator(".widget-readout", has_text="0.50").wait_for()
    assert "Correct." not in cell.text_content()
    for key in ("Tab", "Tab", "Space"):  # past the slider's number, to Check
        her.page.keyboard.press(key)
    sees(cell, "Correct.")
    assert cell.locator("img").locator("visible=true").count() == 1
    panel, window = cell.locator(".fishlab-panel"), her.page.locator(".jp-WindowedPanel-outer")
    assert panel.bounding_box()["height"] <= window.bounding_box()["height"]
    panel.evaluate("panel => panel.scrollIntoView()")
    her.look("slider")


def chooses(her):
    cell = her.cell("start.keep_or_release")
    cell.locator(".fishlab-option mjx-container").first.wait_for()
    cell.get_by_role("button", name="a", exact=True).focus()
    her.page.keyboard.press("Enter")
    sees(cell, "Try it with 100 fish")
    her.look("choice")
    for key in ("Tab", "Space"):
        her.page.keyboard.press(key)
    sees(cell, "5.4 times as heavy")


def practises(her):
    read = 'my_bream = fishlab.read_table("practice/bream_landings.csv", where={"species": "bream"}'
    check = '\nexercise("start.choose_rows").check(my_bream)'
    sees(her.type("start.choose_rows", f"{read}){check}"), "the clerk's code")
    sees(her.type("start.choose_rows", f'{read}, missing={{"weight": 9999}}){check}'), "Correct.")
    her.look("practical")


def test_each_kind_is_answered_and_outlasts_a_restart(page, tmp_path):
    her, folder = Learner(page), tmp_path / "fishlab-lessons"
    with running_lab(tmp_path, "start", "--no-browser") as address:
        her.open(address)
        sees(her.cell("start.keep_or_release"), "Never, because")  # before anything has run
        sees(her.type("start.survivors", "a_misspelt_name"), "NameError")
        her.run_all()
        for step in (types_and_asks_for_help, predicts, slides, chooses, practises):
            step(her)
        her.cell("Derivation").locator("table mjx-container").first.wait_for()
        her.look("derivation")
        assert page.get_by_text("Jupyter news").count() == 0
        her.save()
    verdicts = saved_verdicts(read_notebook(folder / LESSON))
    right = [name.removeprefix("start.") for name in verdicts if verdicts[name] == "correct"]
    assert sorted(right) == ["choose_rows", "gain", "keep_or_release", "peak_age"]

    with running_lab(tmp_path, "start", "--no-browser") as address:
        her.open(address)
        choice = her.cell("start.keep_or_release")
        for words in ("Never, because", "5.4 times as heavy"):  # still readable, with no widget
            sees(choice, words)
        remedy = "dead => getComputedStyle(dead, '::after').content"
        assert "Run All" in choice.locator(".jp-OutputArea-output").first.evaluate(remedy)
        her.look("reopened")
        her.run_all()
        sees(her.cell("start.keep_or_release").locator(".fishlab-panel"), "5.4 times as heavy")
        sees(her.cell("start.fewer_survive").locator(".fishlab-panel"), "You predicted b.")
        slider = her.cell("start.peak_age").locator(".fishlab-panel")
        sees(slider, "Correct.")
        sees(slider, "0.50")
        sees(her.cell("course_progress()"), "4 of 9")
        her.look("progress")
    assert her.outside == []
