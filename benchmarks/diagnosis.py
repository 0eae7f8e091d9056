"""From a sheet of single fish to a verdict, on stocks whose SPR is known."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from fisheries import SPECIES, Fishery
from measuring import heading, row

import fishlab

TRUE_SPRS = (0.07, 0.13, 0.3, 0.45, 0.67, 0.8)
SAMPLES = 10
# Whether M is given, the SD of the log of a year class, and what else is true of the fishery.
CASES: dict[str, tuple[bool, float, dict[str, Any]]] = {
    "Steady, M given": (True, 0, {}),
    "Variable recruitment, M given": (True, 0.5, {}),
    "Steady, `max_age`": (False, 0, {}),
    "Variable recruitment, `max_age`": (False, 0.5, {}),
    "Steady, M given, no dates": (True, 0, {}),
    "Dome, M given": (True, 0, {"dome": True}),
    "Effort doubled lately, M given": (True, 0, {"change": 2}),
    "Effort halved lately, M given": (True, 0, {"change": 0.5}),
}


def trials(case: str, samples: int = SAMPLES) -> Iterator[dict[str, Any]]:
    m_given, year_class_sd, truths = CASES[case]
    random = np.random.default_rng(list(CASES).index(case))
    for name, species in SPECIES.items():
        for fishery in (Fishery(species, spr, **truths) for spr in TRUE_SPRS):
            for _ in range(samples):
                # Longevity predicts M with the error that Hamel and Cope found among real stocks.
                oldest = 5.4 / species.natural * random.lognormal(0, 0.31)
                given = {"natural_mortality": species.natural} if m_given else {"max_age": oldest}
                sheet = fishery.sheet(random, year_class_sd)
                sheet = sheet.drop(columns="date") if "no dates" in case else sheet
                yield {"species": name, "truth": fishery.spr, **judged(sheet, fishery.spr, given)}


def judged(sheet: pd.DataFrame, truth: float, given: dict[str, Any]) -> dict[str, Any]:
    try:
        with warnings.catch_warnings(action="ignore"):
            found = fishlab.diagnose(sheet, **given)
    except fishlab.InputError:
        return {"refused": True, "confident": False}
    lower, upper = found.spr_interval
    # A confident verdict names the side of the target, and of the limit if the interval is clear.
    wrong = found.overfished != (truth < found.spr_target)
    wrong |= upper < found.spr_limit <= truth or truth < found.spr_limit <= lower
    return {
        "refused": False,
        "covered": lower <= truth <= upper,
        "confident": found.confident,
        "wrong": wrong if found.confident else np.nan,
        "warned": bool(found.warnings),
        "error": found.spr - truth,
    }


def show(label: str, table: pd.DataFrame) -> None:
    clear = table["confident"][(table["truth"] < 0.15) | (table["truth"] > 0.65)]
    shares = [
        table[name].astype(float).mean() for name in ("covered", "wrong", "warned", "refused")
    ]
    cells = [f"{share:.1%}" for share in (*shares[:2], clear.mean(), *shares[2:])]
    row(label, *cells, f"{100 * table['error'].median():+.0f}")


def main() -> None:
    columns = "Covered", "Confident but wrong", "Clear cases, confident", "Warned", "Refused"
    heading("Case", *columns, "Median error, points of SPR")
    for case in CASES:
        table = pd.DataFrame(trials(case))
        show(case, table)
        for name, own in table.groupby("species", sort=False) if case == next(iter(CASES)) else ():
            show(f"… {name}", own)
