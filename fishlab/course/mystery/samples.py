"""What can be seen of a hidden stock. A larger sample always begins with the smaller one."""

import numpy as np
import pandas as pd

from fishlab._types import FloatArray
from fishlab.course.mystery.sea import AGES, PAST_YEARS, Sea, stream

_LENGTH_CV, _WEIGHT_CV, _LOGBOOK_CV = 0.07, 0.08, 0.08
_LAST_CLEAR_RING = 4


def aged_fish(sea: Sea, seed: str, count: int) -> pd.DataFrame:
    index, lengths = _trawl(sea, seed, "aged", count)
    age, error = AGES[index], sea.troubles.ageing_error
    if error:  # the outer rings crowd together, and some are missed
        seen = age - 2 * error * np.maximum(age - _LAST_CLEAR_RING, 0)
        age = np.maximum(np.round(seen * (1 + error * _noise(seed, "rings", count))), 1).astype(int)
    # Scaled so that the mean weight at an age is the weight of the mean length.
    grams = sea.condition * lengths**3 / (1 + 3 * _LENGTH_CV**2)
    table = {
        "age": age,
        "length_cm": lengths.round(1),
        "weight_g": (grams * (1 + _WEIGHT_CV * _noise(seed, "weights", count))).round(1),
        "mature": (stream(seed, "gonads").random(count) < sea.maturity[index]).astype(int),
    }
    return pd.DataFrame(table)


def lengths(sea: Sea, seed: str, count: int) -> pd.DataFrame:
    return pd.DataFrame({"length_cm": _trawl(sea, seed, "measured", count)[1].round(1)})


def tagging(sea: Sea, seed: str, count: int) -> pd.Series:
    total = sea.fishing + sea.natural
    exploitation = sea.fishing / total * -np.expm1(-total)
    back = int(np.sum(stream(seed, "tags").random(count) < exploitation))
    return pd.Series({"released": count, "recaptured": back, "catch": round(sea.past.catch[-1])})


def logbooks(sea: Sea, seed: str) -> pd.DataFrame:
    days = sea.boat_days * sea.past_effort * np.exp(_LOGBOOK_CV * _noise(seed, "days", PAST_YEARS))
    table = {
        "year": np.arange(1, PAST_YEARS + 1),
        "catch_t": sea.past.landings.round(1),
        "boat_days": days.round().astype(int),
    }
    return pd.DataFrame(table)


def _trawl(sea: Sea, seed: str, purpose: str, count: int) -> tuple[np.ndarray, FloatArray]:
    """The index of the age, and the length, of fish taken at random at the start of this year."""
    younger = np.cumsum(sea.past.numbers[-1])
    index = np.searchsorted(younger / younger[-1], stream(seed, purpose).random(count))
    return index, sea.lengths[index] * (1 + _LENGTH_CV * _noise(seed, f"{purpose} lengths", count))


def _noise(seed: str, purpose: str, count: int) -> FloatArray:
    return stream(seed, purpose).normal(size=count)
