"""Profiles: the least objective with one parameter held, and the limits that they give."""

import numpy as np
from scipy.optimize import brentq

from fishlab._errors import warn
from fishlab._types import FloatArray
from fishlab.fitting.intervals import error_variance
from fishlab.fitting.problem import Problem, Solution


class Profile:
    """Follows the valley outwards from the optimum. Positions `z` are on the search scale."""

    def __init__(self, problem: Problem, solution: Solution, index: int) -> None:
        self.problem, self.best, self.index = problem, solution, index
        self.parameter = problem.parameters[index]
        self.origin = self.parameter.to_search(solution.values[index])
        self._solved = {self.origin: solution}

    def at(self, z: float) -> Solution:
        """The best fit with the parameter held at `z`."""
        if z not in self._solved:
            fits = map(self._held(z).solve, self._starts(z))
            self._solved[z] = min(fits, key=lambda found: found.rss)
        return self._solved[z]

    def walk_to(self, z: float) -> Solution:
        """As `at`, but getting there in short steps, and with a second opinion at the end."""
        near = min(self._inner(z), key=lambda w: abs(w - z))
        for step in np.linspace(near, z, int(abs(z - near) / 0.2) + 2)[1:-1][-80:]:
            self.at(float(step))
        return self._reconsidered(z)

    def limit(self, side: int, rss_limit: float, se: float) -> float:
        """Where the profile first crosses `rss_limit`, below (side 0) or above (side 1)."""
        estimate, direction = self.best.values[self.index], 1 if side else -1
        if rss_limit <= self.best.rss:
            return estimate
        end = self.parameter.horizon(estimate)[side]
        stride = float(np.clip(self.parameter.to_search(estimate + se) - self.origin, 1e-12, 0.25))
        inside, retries = self.origin, 0
        while (end - inside) * direction > 0:
            ahead = end if stride >= abs(end - inside) else inside + direction * stride
            if self.at(ahead).rss <= rss_limit:
                inside, stride = ahead, min(stride * 1.6, 2.0)
                continue
            crossing = self._crossing(inside, ahead, rss_limit)
            if self._ended_by_reach(crossing):
                break
            miss = abs(self._reconsidered(crossing).rss - rss_limit) / (rss_limit - self.best.rss)
            if miss < 1e-3:
                return self.parameter.from_search(crossing)
            if retries == 5:
                if not self.problem.is_exact(self.best.rss):
                    warn(
                        f"The profile of {self.parameter.name} could not be followed to its "
                        f"{('lower', 'upper')[side]} limit. The true interval may be wider."
                    )
                return self.parameter.from_search(crossing)
            # Not a true crossing: a stride lost the valley. Go on from its last good point.
            self._solved = {z: found for z, found in self._solved.items() if found.rss <= rss_limit}
            inside = max(self._solved, key=lambda z: z * direction)
            stride, retries = stride / 3, retries + 1
        return self.parameter.limits[side]

    def warn_if_better(self) -> None:
        """A profile sometimes walks into a valley that the fit never saw."""
        least = min(found.rss for found in self._solved.values())
        margin = 0.01 * error_variance(self.problem, self.best)
        if least < self.best.rss - margin and not self.problem.is_exact(self.best.rss):
            warn(
                f"The profile of {self.parameter.name} found a better fit than the reported one, "
                "so these limits are unsure. Look at fit.profile() and give a start there."
            )

    def _crossing(self, inside: float, outside: float, rss_limit: float) -> float:
        def excess(z: float) -> float:  # the root makes a parabola straight
            rise = np.clip((self.at(z).rss - self.best.rss) / (rss_limit - self.best.rss), 0, 100)
            return float(np.sqrt(rise)) - 1

        tolerance = abs(outside - inside) * 1e-7
        return brentq(excess, inside, outside, xtol=tolerance, maxiter=15, disp=False)

    def _held(self, z: float) -> Problem:
        return self.problem.holding(**{self.parameter.name: self.parameter.from_search(z)})

    def _reconsidered(self, z: float) -> Solution:
        """The fit at `z`, or a better one from the optimum or from the model's own starts."""
        others = map(self._held(z).solve, [self.best.values, *self.problem.starts])
        self._solved[z] = min([self.at(z), *others], key=lambda found: found.rss)
        return self._solved[z]

    def _inner(self, z: float) -> list[float]:
        between = (w for w in self._solved if min(self.origin, z) <= w <= max(self.origin, z))
        return [w for w in between if np.isfinite(self._solved[w].rss)]

    def _starts(self, z: float) -> list[FloatArray]:
        """The nearest fit on the optimum's side, and the same carried on along the valley."""
        near, *rest = sorted(self._inner(z), key=lambda w: abs(w - z))
        starts = [self._solved[near].values]
        behind = [w for w in rest if abs(w - near) > abs(z - near) / 10]
        if behind:
            carried = starts[0].copy()
            for i in self.problem.free:
                parameter = self.problem.parameters[i]
                now, before = (
                    parameter.to_search(self._solved[w].values[i]) for w in (near, behind[0])
                )
                guess = now + (now - before) * (z - near) / (near - behind[0])
                carried[i] = parameter.from_search(np.clip(guess, *parameter.search_limits))
            starts.append(carried)
        return starts

    def _ended_by_reach(self, z: float) -> bool:
        """Far out, the objective rises only because another parameter cannot follow any further."""
        values, parameters = self.at(z).values, self.problem.parameters
        followed_out = any(parameters[i].ran_away(values[i]) for i in self._held(z).free)
        outward = (z - self.origin) * z > 0
        return followed_out and outward and abs(z) > (2.5 if self.parameter.positive else 4)
