"""A diagnosis in plain words."""

import html
import math
import textwrap
from typing import NamedTuple

import numpy as np

from fishlab.diagnosis.findings import Findings
from fishlab.diagnosis.stock import GRAMS
from fishlab.fitting.results import significant
from fishlab.production import project_stock


class Section(NamedTuple):
    title: str
    sentences: list[str]
    is_list: bool = False


def grouped(value: float, digits: int = 3) -> str:
    """A number to so many digits, with commas between the thousands."""
    if not math.isfinite(value):
        return "no limit" if value > 0 else "-"
    if value % 1 == 0 and value < 10**digits:
        return f"{value:,.0f}"
    return (
        f"{float(significant(value, digits)):,.0f}" if value >= 1000 else significant(value, digits)
    )


def as_given(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:,.10g}"


def percent(share: float) -> str:
    if math.isnan(share):
        return "-"
    if 0 < share < 0.0995:
        return "under 0.1%" if share < 0.001 else f"{share:.1%}"
    return f"{share:.0%}"


def bulk_unit(diagnosis: Findings) -> tuple[float, str]:
    """What to divide a total weight by, and the unit that it is then in."""
    unit = diagnosis._fishery.stock.weight_unit
    return (GRAMS["t"] / GRAMS[unit], "t") if unit in GRAMS else (1.0, unit or "weight units")


def bulk(diagnosis: Findings, weight: float) -> str:
    divisor, unit = bulk_unit(diagnosis)
    return f"{grouped(weight / divisor)} {unit}"


def verdict(d: Findings) -> str:
    state = "overfished" if d.overfished else "not overfished"
    if _is_unsure(d):
        return f"The stock seems {state}, but this is uncertain."
    return f"The stock is {state}."


def sections(d: Findings) -> dict[str, Section]:
    return {
        **(
            {"warnings": Section("Warnings: read these first", list(d.warnings), True)}
            if d.warnings
            else {}
        ),
        "fishery": Section("The fishery today", _fishery(d)),
        "size": Section("1. From what size should fish be caught?", _size_limit(d)),
        "eggs": Section("2. Are enough eggs left?", _eggs(d)),
        "effort": Section("3. How much fishing, with the present gear?", _effort(d)),
        "gear": Section("4. What could another gear give?", _gear(d)),
        "doubt": Section("How sure is this?", _doubt(d)),
        "assumptions": Section("Assumptions", list(d.assumptions), True),
    }


def as_text(d: Findings) -> str:
    lines = [verdict(d)]
    for title, sentences, is_list in sections(d).values():
        first, rest = ("  - ", "    ") if is_list else ("  ", "  ")
        paragraphs = sentences if is_list else [" ".join(sentences)]
        lines += ["", title]
        lines += [
            textwrap.fill(
                text, 79, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
            )
            for text in paragraphs
        ]
    return "\n".join(lines)


def as_html(d: Findings) -> str:
    parts = [f"<p><strong>{verdict(d)}</strong></p>"]
    for title, sentences, is_list in sections(d).values():
        texts = [html.escape(sentence) for sentence in sentences]
        items = "".join(f"<li>{text}</li>" for text in texts)
        parts.append(
            f"<p><strong>{title}</strong>"
            + (f"</p><ul>{items}</ul>" if is_list else f"<br>{' '.join(texts)}</p>")
        )
    return '<div style="max-width:50em">' + "\n".join(parts) + "</div>"


def _age_and_length(d: Findings, age: float) -> str:
    length = d.length_at(age)
    size = f"{grouped(length)} {d._fishery.stock.length_unit}".strip()
    return f"age {age:.1f}" if math.isnan(length) else f"age {age:.1f} (length {size})"


def _fishery(d: Findings) -> list[str]:
    return [
        f"From age {d.full_recruitment_age} on, {percent(d.survival)} of the fish survive each "
        f"year and {percent(d.exploitation_rate)} are caught (F = {d.fishing_mortality:.3f}, M = "
        f"{d.natural_mortality:.3f}).",
        f"The yield of {bulk(d, d.total_yield)} comes from a catchable stock of "
        f"{bulk(d, d.catchable_biomass)}.",
        f"About {grouped(d.recruits)} fish reach age {d.by_age.index[0]} each year.",
    ]


def _size_limit(d: Findings) -> list[str]:
    catch, stock, whole = d.by_age["catch"], d._fishery.stock, math.floor(d.peak_age)
    words = [
        f"Left alone, a year class weighs most at {_age_and_length(d, d.peak_age)}.",
        "Until then it gains more by growth than it loses by natural deaths.",
    ]
    if whole > stock.age[0]:
        early = catch[catch.index < whole].sum() / catch.sum()
        words.append(f"At present {percent(early)} of the fish caught are younger than {whole}.")
    if (mature := float(np.interp(d.peak_age, stock.age, stock.maturity))) < 0.5:
        words.append(
            f"Only {percent(mature)} are mature at that age, so a size limit should be higher."
        )
    return words


def eggs_left(d: Findings) -> str:
    """With enough digits to show on which side of the target it lies."""
    return f"{d.egg_ratio:.2%}" if abs(d.egg_ratio - d.egg_target) < 0.01 else percent(d.egg_ratio)


def _eggs(d: Findings) -> list[str]:
    answer = ("No", "Probably not") if d.overfished else ("Yes", "Perhaps")
    return [
        f"{answer[_is_unsure(d)]}. The stock lays {eggs_left(d)} of the eggs that it would lay "
        f"unfished, and should lay at least {percent(d.egg_target)}.",
        f"It has {percent(d.adult_ratio)} of the adults.",
    ]


def _effort(d: Findings) -> list[str]:
    if math.isinf(d.optimum_f):
        return [
            f"In this model no amount of fishing takes the eggs below {percent(d.egg_target)}.",
            "That holds only while the young stay out of reach until they have spawned, "
            "so it is no reason to allow more fishing.",
        ]
    better, ratio = d.options.loc["better"], d.optimum_f / d.fishing_mortality
    step = f"from F = {d.fishing_mortality:.3f} to {d.optimum_f:.3f}"
    if ratio < 1:
        words = [f"Cut fishing to {percent(ratio)} of its present level, {step}."]
    else:
        words = [
            f"The eggs would fall to the target at {grouped(ratio, 2)} times the present "
            f"fishing, {step}."
        ]
    words.append(
        f"In the long run the yield would then be {bulk(d, better['yield'])}, and the catch for "
        f"each unit of effort {grouped(better['yield'] / d.total_yield / ratio, 2)} times today's."
    )
    if ratio < 1:
        return [*words, *_lean_years(d, "better")]
    if d.per_recruit.f_max < d.optimum_f:
        words.append(f"But the yield is greatest at F = {d.per_recruit.f_max:.3f}.")
    return [*words, "This is too uncertain to allow more fishing."] if _is_unsure(d) else words


def _gear(d: Findings) -> list[str]:
    best, present = d.options.loc["best"], d.options.loc["present"]
    today = f"against about {_age_and_length(d, present['entry_age'])} today"
    if abs(best["entry_age"] - present["entry_age"]) < 0.1:
        today = "much as today, but with a sharp limit"
    return [
        f"With F at most {d.max_f:.3f}, "
        f"the best gear catches fish from {_age_and_length(d, best['entry_age'])}, {today}.",
        f"At F = {best['fishing_mortality']:.3f} it would yield {bulk(d, best['yield'])} in the "
        f"long run, and leave {percent(best['egg_ratio'])} of the eggs.",
        *_lean_years(d, "best"),
    ]


def _lean_years(d: Findings, name: str) -> list[str]:
    option = d.options.loc[name]
    if (loss := 1 - option["yield"] / d.total_yield) > 0.005:
        return [f"The yield would stay {percent(loss)} below today's."]
    gear = d.per_recruit if name == "better" else d.with_gear(option["entry_age"])
    change = {
        "effort": option["fishing_mortality"] / d.fishing_mortality,
        "selectivity": gear._exposure,
    }
    future = project_stock(d.per_recruit, d.fishing_mortality, d.recruits, years=200, **change)
    years = int(np.argmax(future.landings[1:] >= 0.995 * d.total_yield))
    wait = "the first year" if years == 1 else f"the first {years} years"
    return [f"After a sudden change, the catch would be below today's for {wait}."] if years else []


def _is_unsure(d: Findings) -> bool:
    doubted_by_samples = d.fish_aged and _agreeing_samples(d) < 0.95
    return bool(d.warnings or not _holds_for_other_m(d) or doubted_by_samples)


def _holds_for_other_m(d: Findings) -> bool:
    return not 0.75 < d.turning_mortality / d.natural_mortality < 1.5


def _agreeing_samples(d: Findings) -> float:
    return float(((d._samples["egg_ratio"] < d.egg_target) == d.overfished).mean())


def _doubt(d: Findings) -> list[str]:
    turning, m = d.turning_mortality, d.natural_mortality
    words = ["The verdict holds however low natural mortality may be."]
    if turning:
        words = [
            "The verdict would change only if natural mortality were "
            f"{'above' if d.overfished else 'below'} {turning:.2f} per year, which is "
            f"{grouped(turning / m, 2)} times the value used."
        ]
    for factor, row in zip(
        ("half", "1.5 times"), d.sensitivity([m / 2, m * 1.5]).itertuples(), strict=True
    ):
        if math.isnan(row.egg_ratio):
            words.append(f"At {factor} the value used, it would be more than the catches allow.")
            continue
        gain = f", and the optimum effort yields {percent(row.yield_ratio)} of today's catch"
        gain *= not math.isnan(row.yield_ratio)
        words.append(
            f"At {factor} the value used, {percent(row.egg_ratio)} of the eggs are left{gain}."
        )
    if not d.fish_aged:
        return [*words, "There are no intervals, because the number of fish aged was not given."]
    limits = d.confint()
    return [
        *words,
        f"With {d.fish_aged:,} fish aged at random, the 95% interval is "
        f"{' to '.join(map(percent, limits.loc['survival']))} for survival, and "
        f"{' to '.join(map(percent, limits.loc['egg_ratio']))} for the eggs left.",
    ]
