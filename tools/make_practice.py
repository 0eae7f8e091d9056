"""Write the synthetic files of the practicals. Each has its own seed, and says what it is.

python run.py python tools/make_practice.py
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

PRACTICE = Path(__file__).resolve().parent.parent / "notebooks" / "practice"
LABEL = "Synthetic data made for the fishlab course"


def bream_landings() -> pd.DataFrame:
    """Bream weigh 0.019 × length³. Two clerks spelt their name, and one wrote 9999 for a blank."""
    random = np.random.default_rng(0)
    bream = random.random(150) < 0.8
    length = np.where(bream, random.lognormal(2.9, 0.3, 150), random.normal(29, 2.5, 150)).round(1)
    weight = np.where(bream, 0.019, 0.009) * length**3 * random.lognormal(0, 0.08, 150)
    second_day = np.arange(150) >= 80
    sheet = pd.DataFrame(
        {
            "Date": np.where(second_day, "2024-05-21", "2024-05-14"),
            "Species": np.where(bream, np.where(second_day, "Bream", "bream"), "mackerel"),
            "Length (cm)": length,
            "Weight (g)": pd.array(weight.round(), dtype="Int64"),
        }
    )
    *blank, coded = random.choice(np.flatnonzero(bream), 7, replace=False)
    sheet.loc[blank, "Weight (g)"], sheet.loc[coded, "Weight (g)"] = pd.NA, 9999
    return sheet


SHEETS: tuple[Callable[[], pd.DataFrame], ...] = (bream_landings,)


def files() -> dict[str, str]:
    tables = {sheet.__name__: sheet().to_csv(index=False, lineterminator="\n") for sheet in SHEETS}
    return {f"{name}.csv": f"{LABEL}\n{text}" for name, text in tables.items()}


if __name__ == "__main__":
    for file, content in files().items():
        (PRACTICE / file).write_text(content, encoding="utf-8", newline="\n")
