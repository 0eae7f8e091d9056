"""A model's parameters, and the scale on which each is searched for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fishlab._errors import InputError
from fishlab._types import FloatArray

# Searches stop at e^14 (a million) times a parameter's usual size. Intervals count as unbounded
# sooner, from e^9 to e^12, which leaves the other parameters room to follow.
_REACH, _RUNAWAY, _HORIZON = 14.0, 12.0, 9.0


@dataclass(frozen=True)
class Parameter:
    """A parameter's name, range and usual size.

    Searches run on a scale of their own, which removes units and straightens the valleys of the
    objective: the logarithm if `positive`, else asinh, which is linear near `centre`.
    """

    name: str
    scale: float = 1.0
    positive: bool = False
    centre: float = 0.0
    lower: float = -np.inf
    upper: float = np.inf
    stretch: float = 1.0  # for a positive parameter that ranges over many powers of ten

    def to_search(self, value: float) -> float:
        if self.positive:
            return -np.inf if value == 0 else float(np.log(value / self.scale)) / self.stretch
        return float(np.arcsinh((value - self.centre) / self.scale))

    def from_search(self, z: float) -> float:
        if self.positive:
            return self.scale * np.exp(z * self.stretch)
        return self.centre + self.scale * np.sinh(z)

    def rate(self, z: float) -> float:
        """The derivative of `from_search`."""
        return self.stretch * self.from_search(z) if self.positive else self.scale * np.cosh(z)

    @property
    def limits(self) -> tuple[float, float]:
        return (max(self.lower, 0.0) if self.positive else self.lower), self.upper

    @property
    def search_limits(self) -> tuple[float, float]:
        lower, upper = (self.to_search(limit) for limit in self.limits)
        return max(lower, -_REACH), min(upper, _REACH)

    def horizon(self, estimate: float) -> tuple[float, float]:
        """On the search scale, how far an interval around `estimate` is followed."""
        z, (lower, upper) = self.to_search(estimate), self.search_limits
        below, above = np.clip([3 - z, 3 + z], _HORIZON, _RUNAWAY)
        return max(lower, -below), min(upper, above)

    def ran_away(self, value: float) -> bool:
        return abs(self.to_search(value)) > _RUNAWAY

    def limit_reached(self, value: float) -> float | None:
        """The limit of its range at which `value` stands, if any; inf stands for 'ran away'."""
        z = self.to_search(value)
        for limit, search_limit in zip(self.limits, self.search_limits, strict=True):
            if abs(z - search_limit) < 1e-9:
                return limit
        return None

    def check(self, value: float, argument: str) -> None:
        lower, upper = self.limits
        if not lower <= value <= upper or (self.positive and value == 0):
            raise InputError(
                f"{argument}[{self.name!r}] is {value:g}, but {self.name} must lie between "
                f"{lower:g} and {upper:g}."
            )


class StandIn(Protocol):
    """A quantity that the data determine well, searched for in place of one that they do not."""

    @property
    def parameter(self) -> Parameter: ...

    def replaces(self, fixed: Mapping[str, float]) -> int | None:
        """Which free parameter it stands in for, if any."""

    def measure(self, values: FloatArray) -> float:
        """Its value on the curve that has these parameters."""

    def restore(self, values: FloatArray, index: int) -> float:
        """The replaced parameter, from `values` that hold the stand-in at `index`."""
