"""How many fish to tag, before any money is spent."""

import math

import numpy as np
from scipy import optimize, special

from fishlab._errors import InputError
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.abundance.distributions import recapture_chances
from fishlab.fitting.axes import axes_or_new
from fishlab.fitting.results import Result, Summary, significant
from fishlab.tables.checks import as_count, as_level, as_number, as_share


class TaggingPlan(Result):
    """Tag `marked` fish and examine `caught`, and expect to hear of `recaptured` tags.

    `seen` is retention times reporting, and the estimate will be marked × seen × caught /
    recaptured. `cv` is the coefficient of variation of the recaptures, and nearly that of the
    estimate. `chance` is the exact chance that the estimate lies within `error` of the truth.
    """

    population: int
    caught: int
    marked: int
    seen: float
    error: float
    level: float
    chance: float
    _columns = ("marked", "caught", "recaptured", "cv", "chance")

    @property
    def recaptured(self) -> float:
        return self.marked * self.seen * self.caught / self.population

    @property
    def cv(self) -> float:
        return _cv(self.population, self.caught, self.marked, self.seen)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Every pair of tags and fish examined that gives the same precision."""
        ax = axes_or_new(ax)
        caught = np.geomspace(self.caught / 4, min(4 * self.caught, self.population), 200)
        marked = _tags_needed(self.population, caught, self.seen, self.error, self.level)
        possible = marked <= self.population
        label = f"within {100 * self.error:g}%, {100 * self.level:g}% of the time"
        ax.update_datalim([(0, 0)])  # unlike fixed limits, this leaves room for a second plan
        ax.plot(caught[possible], marked[possible], label=label)
        ax.plot(self.caught, self.marked, "ko", label="this plan")
        ax.set(xlabel="Fish examined for tags", ylabel="Fish to tag")
        ax.legend()
        return ax

    def _summary(self) -> Summary:
        rows = [
            ["", "plan"],
            ["fish to tag", f"{self.marked:,}"],
            ["fish to examine", f"{self.caught:,}"],
            ["tags expected back", f"{self.recaptured:,.0f}"],
            ["coefficient of variation", significant(self.cv, 2)],
            [f"chance of an error within {100 * self.error:g}%", f"{self.chance:.1%}"],
        ]
        notes = [f"In the estimate, multiply the number tagged by {self.seen:.3g}."]
        title = f"Tagging a stock of about {self.population:,} fish"
        return Summary(title, rows, notes if self.seen < 1 else ())


def plan_tagging(
    population: float,
    caught: int,
    *,
    error: float = 0.25,
    level: float = 0.95,
    retention: float = 1.0,
    reporting: float = 1.0,
) -> TaggingPlan:
    """The tags needed to estimate a closed stock to within `error`, with the chance `level`.

    `population` is a guess at the number of fish (a high guess is the safe one), and `caught` is
    how many will be examined. `error` is a share of the truth: 0.25 for 25%. `retention` is the
    share of tags that stay on a living fish, and `reporting` the share of those caught that are
    reported; both count as known. The rule is Robson and Regier's (1964), with the variance of
    Doi (1981), appendix 1, section 3-2-3, widened for the tags that go unseen.

    >>> plan_tagging(50_000, caught=2000).marked
    1622
    """
    number = round(as_number(population, "population", "positive"))
    sample, level = as_count(caught, "caught", minimum=1), as_level(level)
    if sample >= number:
        raise InputError(
            f"caught ({sample:,}) must be below population ({number:,}). "
            "Give both as numbers of fish, with the population first."
        )
    margin = as_number(error, "error", "positive")
    if margin >= 1:
        raise InputError(f"error must lie between 0 and 1 (0.25 for 25%), not {margin:g}.")
    seen = as_share(retention, "retention", "positive") * as_share(
        reporting, "reporting", "positive"
    )
    marked = math.ceil(float(_tags_needed(number, sample, seen, margin, level)))
    if marked > number:
        raise InputError(
            "Even a tag on every fish would not be enough, because too few tags would be seen. "
            "Raise caught, retention or reporting, or accept a larger error."
        )
    chance = _chance_within(number, sample, marked, seen, margin)
    doubts = []
    if chance < level - 0.02:
        doubts.append(
            f"The planning rule is rough for so few recaptures: the true chance is {chance:.0%}, "
            f"not {100 * level:g}%. Ask for a smaller error, to get more tags."
        )
    return TaggingPlan(number, sample, marked, seen, margin, level, chance)._warned(doubts)


def _cv(number: int, caught: int, marked: int, seen: float) -> float:
    """Hypergeometric recaptures, each of which is then seen or not."""
    sampling = (number - marked) * (number - caught) / (number - 1)
    return math.sqrt((sampling + number * (1 - seen) / seen) / marked / caught)


def _tags_needed(
    number: int, caught: ArrayLike, seen: float, error: float, level: float
) -> FloatArray:
    """`_cv` solved for the tags, at the cv that normal recaptures would need."""

    def spare_chance(z: float) -> float:
        # The estimate goes with 1 / recaptures, so its two limits are not equally far away.
        return (
            special.ndtr(z * error / (1 - error)) - special.ndtr(-z * error / (1 + error)) - level
        )

    cv = 1 / optimize.brentq(spare_chance, 0, 20 / error)
    sample = np.asarray(caught, dtype=float)
    unsampled = (number - sample) / (number - 1)
    return number * (unsampled + (1 - seen) / seen) / (sample * cv**2 + unsampled)


def _chance_within(number: int, caught: int, marked: int, seen: float, error: float) -> float:
    from scipy import stats  # slow to load, and needed nowhere else

    mean = marked * caught / number
    tagged, chances = recapture_chances(marked, caught, number)
    fewest = math.ceil(seen * mean / (1 + error) - 1e-9)
    most = math.floor(seen * mean / (1 - error) + 1e-9)
    inside = stats.binom.cdf(most, tagged, seen) - stats.binom.cdf(fewest - 1, tagged, seen)
    return float(chances @ inside)
