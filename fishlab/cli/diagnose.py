"""Say whether a stock is overfished and what should change, from a table by age."""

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

_EXAMPLE = {"name": "Red sea bream, Kii Strait (Doi 1981)", "total_yield": "126t"}
_ASSUMPTIONS = {
    "natural_mortality": (
        float,
        "M",
        "per year (default: a rough guess from growth and life span)",
    ),
    "life_span": (float, "YEARS", "for that guess (default: the age at 99%% of full length)"),
    "full_recruitment_age": (
        int,
        "AGE",
        "the first age fully caught (default: after the largest catch)",
    ),
    "fish_aged": (int, "N", "the number of fish behind the catches; adds intervals"),
    "egg_target": (float, "SHARE", "the share of unfished eggs to keep (default: 0.5)"),
    "max_f": (float, "F", "the most fishing for the best gear (default: the present or optimum F)"),
}
_READING = {
    "sheet": (str, "NAME", "the sheet of a workbook"),
    "decimal": (str, "MARK", "the decimal mark: . or ,"),
    "encoding": (str, "NAME", "such as cp874"),
    "separator": (str, "MARK", "such as ;"),
    "header": (int, "ROW", "the row that holds the column names"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    columns = "age, weight, maturity, fecundity, catch and, if known, length"
    source.add_argument("stock", metavar="STOCK_FILE", nargs="?", help=f"CSV or Excel: {columns}")
    source.add_argument("--example", action="store_true", help="diagnose Doi's red sea bream")
    source.add_argument(
        "--template",
        nargs="?",
        const="stock.csv",
        metavar="FILE",
        help="write a table to fill in (default: stock.csv)",
    )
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
    if options.template is not None:
        path = write_template("stock", options.template)
        print(
            f"Wrote {path}. Replace its invented rows, then run: "
            f"fishlab diagnose {path} --yield 100t"
        )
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
    unit = read_stock(stock, reading).weight_unit
    landed = _in_unit(options.total_yield or defaults["total_yield"], unit)
    diagnosis = diagnose(stock, landed, **assumptions, **reading)
    diagnosis = diagnosis._with(
        assumptions=tuple(map(_with_flags, diagnosis.assumptions)),
        warnings=tuple(map(_with_flags, diagnosis.warnings)),
    )
    name = options.name or str(defaults["name"])
    written = options.report is not None and diagnosis.write_report(options.report, name)
    if options.json:
        return json.dumps({"name": name, **diagnosis.to_dict()}, indent=2, allow_nan=False)
    return f"{name}\n\n{diagnosis}" + (f"\n\nThe report is in {written}." if written else "")


def _given(options: argparse.Namespace, flags: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name in flags if (value := getattr(options, name)) is not None}


def _in_unit(text: str | None, unit: str) -> float:
    if text is None:
        raise InputError("Give the yearly catch, for example --yield 126t.")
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
    for name in (*_ASSUMPTIONS, *_READING):
        flag = f"--{name.replace('_', '-')}"
        message = re.sub(rf"\b{name}=", f"{flag} ", message)
        if "_" in name:
            message = re.sub(rf"\b{name}\b", flag, message)
    return message.replace("total_yield", "--yield")
