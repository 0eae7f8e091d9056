"""Say whether there is overfishing and what should change, from single fish or a table by age."""

import argparse
import json
import math
import re
import sys
import warnings
from pathlib import Path
from typing import Any

from fishlab import FitWarning, InputError, InputWarning, diagnose, load, write_template
from fishlab.diagnosis.stock import GRAMS, read_stock, weight_unit
from fishlab.tables.reading.cells import any_float

_EXAMPLE = {"name": "Red sea bream, Kii Strait (Doi 1981)", "total_yield": "126t"}
_TEMPLATES = {
    "--fish-template": ("fish", "a sheet of single fish"),
    "--template": ("stock", "a table by age"),
}
_ASSUMPTIONS: dict[str, tuple[Any, str, str]] = {
    "max_age": (float, "AGE", "the greatest age known for the species; gives natural mortality"),
    "natural_mortality": (float, "M", "per year, or per month if the ages are in months"),
    "life_span": (float, "AGE", "for a rough guess at M; prefer --max-age"),
    "full_recruitment_age": (int, "AGE", "the first age fully caught (default: after the peak)"),
    "fish_aged": (int, "N", "the number of fish behind the catches of a table by age"),
    "spr_limit": (float, "SHARE", "the SPR below which there is overfishing (default: 0.2)"),
    "spr_target": (float, "SHARE", "the SPR to aim for (default: 0.5)"),
    "egg_target": (float, "SHARE", "another name for --spr-target"),
    "spawning_time": (float, "SHARE", "0.5 if the fish were sampled all through the year"),
    "max_f": (float, "F", "the most fishing for the best gear (default: the present or optimum F)"),
}


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def _numbers(text: str) -> list[float]:
    return list(map(float, _words(text)))


def _counts(text: str) -> str | bool:
    return text.lower() != "false" and text


def _by_column(text: str) -> dict[str, Any]:
    """`species=perch;site=A,B;length=5..50`, as the package takes it."""
    pairs = [part.partition("=") for part in text.split(";")]
    if not all(name and values for name, _, values in pairs):
        raise argparse.ArgumentTypeError(f"write {text!r} as COLUMN=VALUE")
    ends = {name: values.split("..") for name, _, values in pairs if ".." in values}
    ranges = {
        name: tuple(end if any_float(end) is None else any_float(end) for end in both)
        for name, both in ends.items()
    }
    return {name.strip(): ranges.get(name) or _words(values) for name, _, values in pairs}


_READING: dict[str, tuple[Any, str, str]] = {
    "sheet": (str, "NAME", "the sheet of a workbook"),
    "decimal": (str, "MARK", "the decimal mark: . or ,"),
    "encoding": (str, "NAME", "such as cp874"),
    "separator": (str, "MARK", "such as ;"),
    "header": (int, "ROW", "the row that holds the column names"),
    "where": (_by_column, "COLUMN=VALUE", "use only these rows: species=perch, or length=5..50"),
    "missing": (_by_column, "COLUMN=CODE", "a code for 'not known', such as age=99"),
    "immature": (_words, "STAGES", "the stages that are not mature, such as 1,2"),
    "maturity": (_numbers, "L50,L95", "the lengths at 50%% and 95%% mature, if no fish was staged"),
    "count": (_counts, "COLUMN", "the column that says how many fish a row stands for"),
    "width": (float, "LENGTH", "of the classes by which fish were chosen for ageing"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    columns = "single fish (length, age, weight, mature), or ages (age, weight, maturity, catch)"
    source.add_argument("stock", metavar="STOCK_FILE", nargs="?", help=f"CSV or Excel: {columns}")
    source.add_argument("--example", action="store_true", help="diagnose Doi's red sea bream")
    for flag, (name, what) in _TEMPLATES.items():
        about = f"write {what} to fill in (default: {name}.csv)"
        source.add_argument(flag, nargs="?", const=f"{name}.csv", metavar="FILE", help=about)
    parser.add_argument(
        "--yield",
        "--total-yield",
        dest="total_yield",
        metavar="WEIGHT",
        help="the yearly catch, such as 126t; a bare number is in the unit of the weight column",
    )
    parser.add_argument("--report", metavar="FILE.html", help="also write a report for a manager")
    parser.add_argument("--name", help="the stock's name, for the report (default: the file's)")
    parser.add_argument(
        "--json", action="store_true", help="print numbers for a program, not words"
    )
    for title, flags in (("assumptions", _ASSUMPTIONS), ("reading the file", _READING)):
        group = parser.add_argument_group(title)
        for name, (kind, shown, about) in flags.items():
            group.add_argument(f"--{name.replace('_', '-')}", type=kind, metavar=shown, help=about)


def run(options: argparse.Namespace) -> None:
    for name, file in {"fish": options.fish_template, "stock": options.template}.items():
        if file is not None:
            path = str(write_template(name, file))
            typed = path if re.fullmatch(r"[\w./\\:-]+", path) else f'"{path}"'
            print(f"Wrote {path}. Replace its invented rows, then run this with your own numbers:")
            print(f"fishlab diagnose {typed} --yield 100t --max-age 15")
            return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        warnings.simplefilter("ignore", FitWarning)  # the diagnosis lists its own
        try:
            output = _diagnosed(options)
        except InputError as error:
            raise InputError(_with_flags(str(error))) from None
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"fishlab: warning: {message}", file=sys.stderr)
    print(output)


def _diagnosed(options: argparse.Namespace) -> str:
    """The text to print. Nothing is printed until the report, too, has been written."""
    reading, assumptions = _given(options, _READING), _given(options, _ASSUMPTIONS)
    stock = load("red_sea_bream") if options.example else options.stock
    defaults = _EXAMPLE if options.example else {"name": Path(stock).stem, "total_yield": None}
    table, text = read_stock(stock, reading), options.total_yield or defaults["total_yield"]
    diagnosis = diagnose(table, _in_unit(text, table.weight_unit) if text else None, **assumptions)
    diagnosis = diagnosis._with(
        guesses=tuple(map(_with_flags, diagnosis.guesses)),
        warnings=tuple(map(_with_flags, diagnosis.warnings)),
    )
    name = options.name or str(defaults["name"])
    written = options.report is not None and diagnosis.write_report(options.report, name)
    if options.json:
        return json.dumps({"name": name, **diagnosis.to_dict()}, indent=2, allow_nan=False)
    words = repr(diagnosis).replace("total_yield", "--yield").replace("fish_aged", "--fish-aged")
    return f"{name}\n\n{words}" + (f"\n\nThe report is in {written}." if written else "")


def _given(options: argparse.Namespace, flags: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name in flags if (value := getattr(options, name)) is not None}


def _in_unit(text: str, unit: str) -> float:
    found = re.fullmatch(r"(\d*\.?\d+(?:[eE]\+?\d+)?) ?([a-zA-Z]*)", text.strip())
    if not (found and 0 < float(found[1]) < math.inf and weight_unit(found[2]) in ("", *GRAMS)):
        raise InputError(
            f"--yield cannot be {text!r}. Give a number above zero, with no commas, and "
            f"perhaps a unit ({', '.join(GRAMS)}): for example 126t."
        )
    if not found[2]:
        return float(found[1])
    if unit not in GRAMS:
        raise InputError(
            "The weight column has no known unit. Head it 'weight (g)' or 'weight (kg)', "
            "or give --yield as a bare number in the unit of that column."
        )
    return float(found[1]) * GRAMS[weight_unit(found[2])] / GRAMS[unit]


def _with_flags(message: str) -> str:
    """The package names Python's arguments; here the user types flags."""
    message = re.sub(
        r" If the column holds labels, use text=\[.*?\]\.|, or give names=\[.*?\]", "", message
    )
    message = re.sub(r"\b(where|missing)=\{'(.+?)': '?(.+?)'?\}", r'--\1 "\2=\3"', message)
    message = message.replace("immature=[...]", "immature=STAGE,STAGE").replace(
        "=(L50, L95)", "=L50,L95"
    )
    for name in (*_ASSUMPTIONS, *_READING):
        flag = f"--{name.replace('_', '-')}"
        message = re.sub(rf"\b{name}=", f"{flag} ", message)
        if "_" in name:
            message = re.sub(rf"\b{name}\b", flag, message)
    return message.replace("total_yield", "--yield")
