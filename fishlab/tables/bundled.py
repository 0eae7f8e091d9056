"""The data sets and the templates that come with the course."""

import io
import os
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from fishlab._errors import InputError
from fishlab._resources import resource_dir
from fishlab.tables.checks import one_of
from fishlab.tables.writing import write_new


@dataclass(frozen=True, repr=False)
class Description:
    """A data set's entry in the catalogue."""

    title: str
    columns: dict[str, str]
    credit: str
    synthetic: bool

    def __repr__(self) -> str:
        width = max(map(len, self.columns))
        columns = [f"  {name:{width}}  {meaning}" for name, meaning in self.columns.items()]
        title = f"{self.title} (synthetic)" if self.synthetic else self.title
        return "\n".join([title, *columns, f"Credit: {self.credit}"])


@cache
def _catalogue() -> dict[str, dict[str, Any]]:
    return tomllib.loads((resource_dir("data") / "catalogue.toml").read_text(encoding="utf-8"))


def load(name: str) -> pd.DataFrame:
    """A fresh copy of a bundled data set. `datasets()` lists them; `describe(name)` gives units.

    >>> load("hake_growth").shape
    (13, 3)
    """
    if Path(str(name)).suffix.lower() in (".csv", ".txt", ".xls", ".xlsx", ".ods"):
        raise InputError(f"load is for the course's own tables. Use read_table({str(name)!r}).")
    one_of(name, _catalogue(), "name")
    return pd.read_csv(resource_dir("data") / f"{name}.csv", encoding="utf-8")


def describe(name: str) -> Description:
    """What a bundled data set holds: its columns, their units and who collected it.

    >>> describe("hake_growth").columns["age_yr"]
    'age (years)'
    """
    entry = _catalogue()[one_of(name, _catalogue(), "name")]
    return Description(**{**entry, "columns": dict(entry["columns"])})


def datasets() -> pd.DataFrame:
    """The bundled data sets, one row each.

    >>> "clam_growth" in datasets().index
    True
    """
    table = pd.DataFrame.from_dict(_catalogue(), orient="index")
    return table[["title", "synthetic"]].rename_axis("name")


def write_template(name: str, path: str | os.PathLike[str]) -> Path:
    """Write a table to fill in, as .csv or .xlsx. Its example rows are invented: replace them.

    `name` is "fish", "aged_fish", "age_length_key", "lengths", "length_frequency", "catch_at_age",
    "catch_at_age_long", "stock_recruitment" or "stock". An existing file is never overwritten.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_template("lengths", Path(folder, "lengths.csv")).read_text().split("\\n")[0]
    'Length (cm)'
    """
    templates = {file.stem: file for file in sorted(resource_dir("data").glob("templates/*.csv"))}
    template, target = templates[one_of(name, templates, "name")], Path(path).expanduser()
    content = template.read_bytes()
    if one_of(target.suffix.lower(), (".csv", ".xlsx"), "The ending of path") == ".xlsx":
        workbook = io.BytesIO()
        pd.read_csv(template).to_excel(workbook, sheet_name=name, index=False)
        content = workbook.getvalue()
    return write_new(target, content)
