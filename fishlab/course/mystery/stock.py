"""A learner's own stock: the briefing, the samples for sale, and the moment of truth."""

from collections.abc import Mapping
from numbers import Integral

import pandas as pd

from fishlab._errors import InputError
from fishlab.course.mystery import outcome, samples, sea
from fishlab.fitting.results import Summary
from fishlab.tables.checks import as_count, as_named_numbers, as_number, one_of

PRICES = {"aged_fish": 1.0, "lengths": 0.02, "tagging": 1.0, "logbooks": 100.0}
_GOODS = {
    "aged_fish": "age, length, weight and maturity of one fish",
    "lengths": "the length of one fish",
    "tagging": "one tag, and its return if it is caught this year",
    "logbooks": "catch and effort in all 30 years",
}
_LARGEST_BUDGET = 100_000


class MysteryStock:
    """Made by `mystery_stock`. Buy samples, assess the stock, and then `reveal` it.

    The survey is at the start of the year, on the fish's birthday, with a net that takes all ages
    alike. Asking again for a sample is free; asking for more costs only the difference.
    """

    def __init__(self, seed: str, setting: str, budget: float) -> None:
        self._seed, self._setting, self._budget = seed, setting, budget
        self._sea = sea.create(seed, sea.SETTINGS[setting])
        self._bought = dict.fromkeys(PRICES, 0)

    @property
    def entry_age(self) -> int:
        """The age at which the fleet now begins to catch the fish."""
        return self._sea.entry_age

    @property
    def landings(self) -> float:
        """This year's catch, in tonnes."""
        return round(float(self._sea.past.landings[-1]), 1)

    @property
    def running_cost(self) -> float:
        """What today's fleet costs a year, in tonnes of fish. It is in proportion to effort."""
        return self._sea.running_cost

    @property
    def coins_left(self) -> float:
        return round(self._budget - sum(PRICES[kind] * n for kind, n in self._bought.items()), 6)

    def aged_fish(self, count: int) -> pd.DataFrame:
        """A row for each fish: `age`, `length_cm`, `weight_g` and `mature` (1 or 0)."""
        return samples.aged_fish(self._sea, self._seed, self._buy("aged_fish", count))

    def lengths(self, count: int) -> pd.DataFrame:
        """The `length_cm` of other fish from the same survey. The count may be 0."""
        return samples.lengths(self._sea, self._seed, self._buy("lengths", count))

    def tagging(self, count: int) -> pd.Series:
        """Tag fish of catchable age: `released`, `recaptured` in a year, and the `catch`."""
        return samples.tagging(self._sea, self._seed, self._buy("tagging", count))

    def logbooks(self) -> pd.DataFrame:
        """`catch_t` and `boat_days` in each `year` since fishing began. The last is this year."""
        self._buy("logbooks", 1)
        return samples.logbooks(self._sea, self._seed)

    def reveal(
        self, effort: float, entry_age: float, estimates: Mapping[str, float] | None = None
    ) -> outcome.Outcome:
        """Give your advice, and see the truth and the next twenty years.

        `effort` is a multiple of today's, from 0 to 3, and `entry_age` is from 1 to 4. `estimates`
        may hold `asymptote`, `k`, `total_mortality`, `fishing_mortality`, `natural_mortality`,
        `recruits` (the usual number at age 1) and `egg_ratio` (a share of the unfished eggs).
        """
        fleet, entry = (
            as_number(effort, "effort", "not negative"),
            as_number(entry_age, "entry_age"),
        )
        if fleet > outcome.MOST_EFFORT:
            raise InputError(
                f"effort is a multiple of today's, from 0 to {outcome.MOST_EFFORT:g} "
                f"(0.8 for 80%), not {fleet:g}."
            )
        youngest, oldest = outcome.ENTRY_AGES
        if not youngest <= entry <= oldest:
            raise InputError(f"entry_age must be from {youngest:g} to {oldest:g}, not {entry:g}.")
        given = as_named_numbers(estimates, "estimates", outcome.true_values(self._sea))
        return outcome.judge(self._sea, fleet, entry, given)

    def _buy(self, kind: str, count: int) -> int:
        number = as_count(count, f"The count for {kind}", minimum=0 if kind == "lengths" else 1)
        price = PRICES[kind] * max(number - self._bought[kind], 0)
        if price > self.coins_left + 1e-6:
            raise InputError(
                f"That costs {price:,g} more coins, and {self.coins_left:,g} are left. Ask for "
                "less, or call mystery_stock again for the same stock and a full purse."
            )
        self._bought[kind] = max(number, self._bought[kind])
        return number

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()

    def _summary(self) -> Summary:
        rows = [["for sale", "what you get", "coins"]]
        rows += [[kind, _GOODS[kind], f"{price:g}"] for kind, price in PRICES.items()]
        notes = [
            f"The fleet catches fish from age {self.entry_age}, and lands {self.landings:,.0f} t. "
            f"Running it costs as much as {self.running_cost:,.0f} t.",
            f"You have {self.coins_left:,g} coins to spend.",
        ]
        return Summary(f"The stock of {self._seed} ({self._setting})", rows, notes)


def mystery_stock(seed: str | int, setting: str = "easy", *, budget: float = 2000) -> MysteryStock:
    """A simulated fishery whose truth is hidden. One `seed`, such as your name, is one stock.

    On the "easy" `setting` the assumptions of the course's methods hold. "ageing error", "varying
    recruitment" and "rising catchability" each break one, and "hard" breaks all three.

    >>> stock = mystery_stock("practice")
    >>> len(stock.aged_fish(500)), stock.coins_left
    (500, 1500.0)
    """
    if not isinstance(seed, str | Integral) or not str(seed).strip():
        raise InputError('seed must be a name in quotation marks, or a whole number: "my name".')
    coins = as_number(budget, "budget", "positive")
    if coins > _LARGEST_BUDGET:
        raise InputError(f"budget can be {_LARGEST_BUDGET:,} coins at most, not {coins:,g}.")
    return MysteryStock(str(seed).strip(), one_of(setting, sea.SETTINGS, "setting"), coins)
