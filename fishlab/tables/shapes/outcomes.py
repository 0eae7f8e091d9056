"""Mature or not, kept or not: a column of two outcomes, however it was written."""

from typing import Any

import numpy as np
import pandas as pd

from fishlab._errors import InputError
from fishlab._types import FloatArray
from fishlab.tables.reading.cells import as_text
from fishlab.tables.reading.selection import among

_YES, _NO = [1, "true", "yes", "y", "mature"], [0, "false", "no", "n", "immature", "juvenile"]
_UNKNOWN = ["unknown", "undetermined", "not known", "unk", "?"]


def read_outcomes(values: Any, name: str, immature: Any = None) -> tuple[FloatArray, list[str]]:
    """1, 0, or NaN if unknown; and a note of what was counted as mature."""
    column = pd.Series(values)
    unknown = column.isna() | among(column, _UNKNOWN)
    no = among(column, _NO if immature is None else immature)
    others = column[~unknown & ~no]
    stages = ", ".join(sorted(map(as_text, others.unique()))[:15])
    if immature is None and not among(others, _YES).all():
        held = ", ".join(sorted(map(as_text, column.dropna().unique()))[:15])
        raise InputError(
            f"{name} should hold 1 and 0, or yes and no, but it holds: {held}. If these are "
            "stages, list those of fish that have never spawned and will not this season, as "
            "immature=[...]. All other stages then count as mature."
        )
    if immature is not None and not no.any():
        raise InputError(f"No fish has a stage in immature={immature!r}. {name} holds: {stages}.")
    notes = [] if immature is None else [f"Counted as mature: {stages}."]
    return np.where(unknown, np.nan, ~no).astype(float), notes
