"""A diagnosis in plain words."""

import html
import math
import textwrap
from typing import NamedTuple

import numpy as np

from fishlab.diagnosis.findings import Findings
from fishlab.diagnosis.stock import GRAMS
from fishlab.fitting.results import significant

_BLIND_SPOTS = [
    "If old fish escape the gear or move away, they look dead, and the true SPR is higher.",
    "The ages show the fishing of past years. If effort has lately risen, the true SPR is lower; "
    "if it has fallen, higher.",
    "If fish die after release, the true SPR is lower, and a size limit gains less than is shown.",
]
OPTIONS = {
    "present": "Go on as today",
    "better": "Change the effort only",
    "best": "Choose gear and effort",
}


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
    return (
        "-"
        if math.isnan(value)
        else f"{value:,.10g}"
        if value == round(value, 3)
        else grouped(value)
    )


def percent(share: float) -> str:
    if math.isnan(share):
        return "-"
    if 0 < share < 0.0995:
        return "under 0.1%" if share < 0.001 else f"{share:.1%}"
    return f"{share:.0%}"


def bulk_unit(diagnosis: Findings) -> tuple[float, str]:
    """What to divide a total weight by, and the unit that it is then in."""
    unit = diagnosis._fishery.stock.weight_unit
    if diagnosis._landed is None:
        return 1.0, "% of today's"
    return (GRAMS["t"] / GRAMS[unit], "t") if unit in GRAMS else (1.0, unit or "weight units")


def bulk(diagnosis: Findings, weight: float) -> str:
    divisor, unit = bulk_unit(diagnosis)
    return f"{grouped(weight / divisor)} {unit}".replace(" %", "%")


def verdict(d: Findings) -> str:
    lower, upper = d.spr_interval
    if not d.confident:
        sign = (
            "overfishing"
            if d.overfishing
            else "too much fishing"
            if d.overfished
            else "no overfishing"
        )
        return f"This result is uncertain, but it points to {sign}."
    if not d.overfished:
        return "There is no overfishing, and the target is met."
    if upper < d.spr_limit:
        return "There is overfishing."
    if lower >= d.spr_limit:
        return "There is too much fishing for the target, but the limit is not passed."
    return (
        f"There is too much fishing, and {'probably' if d.overfishing else 'perhaps'} overfishing."
    )


def status(d: Findings) -> str:
    """SPR, with enough digits to show on which side of a reference point it lies."""
    close = min(abs(d.spr - point) for point in (d.spr_limit, d.spr_target)) < 0.01
    unsized = "" if d.fish_aged else " if the sample was large"
    spr = f"{d.spr:.2%}" if close else percent(d.spr)
    return (
        f"The spawning potential ratio (SPR) is {spr}, with a 95% interval of "
        f"{' to '.join(map(percent, d.spr_interval))}{unsized}. The limit is {d.spr_limit:.0%}, "
        f"and the target {d.spr_target:.0%}. SPR is the eggs that a fish lays in its life, as a "
        "share of those that it would lay without fishing."
    )


def sections(d: Findings) -> dict[str, Section]:
    return {
        **(
            {"warnings": Section("Warnings: read these first", list(d.warnings), True)}
            if d.warnings
            else {}
        ),
        **({"guesses": Section("What was guessed", list(d.guesses), True)} if d.guesses else {}),
        "cost": Section("What a change would cost at first", _costs(d), True),
        "blind": Section("What one sample cannot show", _BLIND_SPOTS, True),
        "fishery": Section("The fishery today", _fishery(d)),
        "size": Section("1. From what size should fish be caught?", _size_limit(d)),
        "eggs": Section("2. Are enough eggs left?", _eggs(d)),
        "effort": Section("3. How much fishing, with the present gear?", _effort(d)),
        "gear": Section("4. What could another gear give?", _gear(d)),
        "doubt": Section("How sure is this?", _doubt(d)),
        "assumptions": Section("Assumptions", list(d._standing), True),
    }


def as_text(d: Findings) -> str:
    lines = [verdict(d), textwrap.fill(status(d), 79)]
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
    parts = [f"<p><strong>{verdict(d)}</strong> {status(d)}</p>"]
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
    words = [
        f"From age {d.full_recruitment_age} on, {percent(d.survival)} of the fish survive each "
        f"{d.time_unit} and {percent(d.exploitation_rate)} are caught "
        f"(F = {d.fishing_mortality:.3f}, M = {d.natural_mortality:.3f})."
    ]
    if d._landed is None:
        return [*words, "Give the yearly catch, as total_yield, to get the size of the stock."]
    return [
        *words,
        f"The yearly yield of {bulk(d, d.total_yield)} comes from a catchable stock of "
        f"{bulk(d, d.catchable_biomass)}.",
        f"About {grouped(d.recruits)} fish reach age {d.by_age.index[0]} each {d.time_unit}.",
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


def _eggs(d: Findings) -> list[str]:
    answer = ("No", "Probably not") if d.overfished else ("Yes", "Perhaps")
    words = [
        f"{answer[not d.confident]}. A steady stock fished like this lays {percent(d.spr)} of the "
        f"eggs that it would lay unfished, and should lay at least {percent(d.spr_target)}.",
        f"It has {percent(d.adult_ratio)} of the adults.",
    ]
    overfished = "If such fishing has gone on for a fish's lifetime, the stock is overfished too."
    return words + [overfished] * d.overfishing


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
        return words
    if d.per_recruit.f_max < d.optimum_f:
        words.append(f"But the yield is greatest at F = {d.per_recruit.f_max:.3f}.")
    return [*words, "This is too uncertain to allow more fishing."] if not d.confident else words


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
    ]


def _costs(d: Findings) -> list[str]:
    words = []
    for name, shares in d.transition.items():
        first, last = shares.iloc[0], d.options.loc[name, "yield"] / d.total_yield
        years = int(np.argmax(shares >= 0.995))
        if first >= 0.995:
            cost = "the catch would not fall in the first year"
        else:
            cost = f"the catch would fall by {percent(1 - first)} in the first year"
        if last < 0.995:
            cost += f", and in the long run stay {percent(1 - last)} below today's"
        elif years > 1:
            cost += f", and be below today's for the first {years} years"
        words.append(f"{OPTIONS[name]}: {cost}.")
    return words


def _doubt(d: Findings) -> list[str]:
    turning, m = d.turning_mortality, d.natural_mortality
    words = ["The verdict holds however low natural mortality may be."]
    if turning:
        words = [
            "SPR would cross the target only if natural mortality were "
            f"{'above' if d.overfished else 'below'} {turning:.2f} per {d.time_unit}, which is "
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
        words.append(f"At {factor} the value used, SPR is {percent(row.egg_ratio)}{gain}.")
    sources = ["uneven year classes"] + [f"the luck of {d.fish_aged or 0:,} fish aged"] * bool(
        d.fish_aged
    )
    sources += ["the doubt about M"] * bool(d._mortality.log_sd)
    words.append(f"The interval of SPR allows for {', and for '.join(sources)}.")
    if not d._mortality.log_sd:
        words.append("It takes M as known.")
    return words + ["Give fish_aged to allow for the size of the sample."] * (not d.fish_aged)
