import json
import os
import shutil
from pathlib import Path

import matplotlib
import openpyxl
import pandas as pd
import pytest

import fishlab

matplotlib.use("Agg")

ROOT = Path(__file__).resolve().parent.parent
BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture
def clam():
    table = fishlab.load("clam_growth")
    return {"age": table["age_yr"], "size": table["shell_length_mm"], "sd": table["sd_mm"]}


@pytest.fixture
def hake():
    wide = fishlab.load("hake_growth").set_axis(["age", "female", "male"], axis="columns")
    return wide.melt("age", var_name="sex", value_name="length").dropna()


@pytest.fixture
def female_fit(hake):
    females = hake[hake["sex"] == "female"]
    return fishlab.fit_growth(females["age"], females["length"])


@pytest.fixture(scope="session")
def peers_folder():
    """Other packages' data and results. Their licences keep them out of this repository."""
    folder = Path(os.environ.get("FISHLAB_PEERS", ROOT.parent / "shared" / "peers"))
    if not (folder / "expected.json").is_file():
        pytest.skip(
            "the R packages' reference results are absent; FISHLAB_PEERS names their folder"
        )
    return folder


@pytest.fixture(scope="session")
def peer(peers_folder):
    """peer(file, case) gives the table, the peer's result and its suggested tolerance."""
    cases = {
        (path.parent / entry["file"]).relative_to(peers_folder).as_posix(): entry["cases"]
        for path in peers_folder.rglob("expected.json")
        for entry in json.loads(path.read_text(encoding="utf-8"))["data_sets"]
    }

    def read(file, case):
        found = cases[file][case]
        return pd.read_csv(peers_folder / file), found["result"], found["rtol"]

    return read


@pytest.fixture
def saved(tmp_path):
    """saved(content) writes a file: text as CSV, bytes as they are, rows as a workbook."""

    def save(content, encoding="utf-8"):
        if isinstance(content, list | dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for name, rows in (content if isinstance(content, dict) else {"Data": content}).items():
                sheet = book.create_sheet(name)
                for row in rows:
                    sheet.append(row)
            book.save(path := tmp_path / "fish.xlsx")
        else:
            path = tmp_path / "fish.csv"
            path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def page():
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not os.environ.get("FISHLAB_REQUIRE_BROWSER"):
        pytest.importorskip("playwright", reason="the browser test needs Playwright")
        if program is None:
            pytest.skip(f"the browser test needs one of these on the PATH: {', '.join(BROWSERS)}")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        # Tall enough for a whole lesson, as JupyterLab draws only the cells in view.
        page = browser.new_page(viewport={"width": 1200, "height": 14000})
        page.set_default_timeout(120_000)
        yield page
        browser.close()
