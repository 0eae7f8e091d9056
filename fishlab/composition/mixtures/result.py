"""A fitted mixture, how well it is determined, and how well it fits."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from fishlab._errors import InputError
from fishlab._progress import working
from fishlab._types import ArrayLike, Axes, FloatArray
from fishlab.composition.mixtures.model import TINY, Model
from fishlab.composition.mixtures.search import climb
from fishlab.fitting.axes import axes_or_new, residual_axes
from fishlab.fitting.results import Result, Summary, p_value, significant, with_error
from fishlab.tables.checks import as_array, as_count, as_level, one_of

QUANTITIES = ["proportion", "mean", "sd"]
_SPREAD_WORDS = {"free": "free SDs", "equal": "one SD", "cv": "one CV"}


class Mixture(Result):
    """Normal groups in order of size, from `fit_mixture` or `hasselblad`.

    `rival` is a mixture of higher likelihood that did not look like age groups, or None.
    """

    _model: Model
    _path: FloatArray
    converged: bool
    rival: "Mixture | None" = None

    @property
    def proportions(self) -> FloatArray:
        """Each group's share of the fish."""
        return np.exp(self._point[0])

    @property
    def means(self) -> FloatArray:
        return np.exp(self._point[1])

    @property
    def sds(self) -> FloatArray:
        return np.exp(self._point[2])

    @property
    def params(self) -> pd.DataFrame:
        """A row for each group, from 1: `proportion`, `mean` and `sd`."""
        return self._table(np.exp(self._point))

    @property
    def se(self) -> pd.DataFrame:
        """Standard errors of `params`, for fish measured at random; inf if not determined."""
        return self._table(self._errors)

    @property
    def expected(self) -> FloatArray:
        """The fitted number of fish in each class."""
        return self._by_class.sum(axis=0)

    @property
    def memberships(self) -> pd.DataFrame:
        """For each class (by its mark), the chance that a fish of it belongs to each group."""
        with np.errstate(invalid="ignore"):
            chances = self._by_class / self.expected
        return pd.DataFrame(chances.T, pd.Index(self._model.marks, name="length"), self._groups)

    @property
    def log_likelihood(self) -> float:
        """The sum over classes of count × ln(probability). Akamine (2009), eq. 3.7."""
        return float(self._model.log_likelihood(self._point))

    @property
    def deviance(self) -> float:
        """2 Σ count × ln(count / expected). For a good fit it is about as large as `df`.

        That fails if many classes are nearly empty: go by `pvalue` then.
        """
        return float(self._model.deviance(self._point))

    @property
    def df(self) -> int:
        """Degrees of freedom: the classes, less one, less the parameters."""
        return len(self._model.counts) - 1 - self._model.parameters

    @cached_property
    def pvalue(self) -> float:
        """Of Pearson's test of fit, with sparse classes merged; NaN if too few are left."""
        model = self._model
        if not model.counts_are_whole:
            return np.nan
        return _goodness_of_fit(model.counts, self.expected, model.parameters)

    @property
    def aic(self) -> float:
        return 2 * self._model.parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """Like `aic`, but a parameter costs ln(fish) instead of 2."""
        return float(np.log(self._model.total)) * self._model.parameters - 2 * self.log_likelihood

    @property
    def history(self) -> pd.DataFrame:
        """A row for the start and each step. Take `["log_likelihood"]`, `["mean"]` and so on."""
        columns = pd.MultiIndex.from_product([QUANTITIES, self._groups], names=[None, "group"])
        table = pd.DataFrame(np.exp(self._path).reshape(len(self._path), -1), columns=columns)
        table.insert(0, ("log_likelihood", ""), self._model.log_likelihood(self._path))
        return table.rename_axis("step")

    def predict(self, x: ArrayLike) -> FloatArray:
        """The mixture's density at the lengths `x`: the share of the fish per unit of length."""
        return self._densities(as_array(x, "x")).sum(axis=-1)[()]

    @working("Confidence limits")
    def confint(
        self, method: str = "wald", *, level: float = 0.95, samples: int = 500, seed: int | None = 0
    ) -> pd.DataFrame:
        """Limits `lower` and `upper`, by quantity and group: `confint().loc["mean"]`.

        "wald" uses the standard errors. "bootstrap" takes percentiles of `samples` refits, and
        is the safer where groups overlap. Neither allows for a wrong number of groups.
        """
        level, model = as_level(level), self._model
        if one_of(method, ("wald", "bootstrap"), "method") == "wald":
            limits = _wald_limits(np.exp(self._point), self._errors, level)
        elif not model.counts_are_whole:
            raise InputError("The bootstrap needs counts of the fish measured, as whole numbers.")
        else:
            count = as_count(samples, "samples", minimum=2)
            seed = None if seed is None else as_count(seed, "seed")
            refits = _refits(model, self._point, self.expected, count, seed)
            limits = np.quantile(refits, [(1 - level) / 2, (1 + level) / 2], axis=0)
        rows = pd.MultiIndex.from_product([QUANTITIES, self._groups], names=[None, "group"])
        return pd.DataFrame(limits.reshape(2, -1).T, rows, ["lower", "upper"])

    def to_frame(self) -> pd.DataFrame:
        """A row for each group: its `params`, and their standard errors."""
        return self.params.join(self.se.add_suffix("_se"))

    def plot(self, ax: Axes | None = None, *, xlabel: str = "Length") -> Axes:
        """Draw the sample and the groups, with the residuals beneath. Returns the upper axes."""
        model = self._model
        ax = axes_or_new(ax, figsize=(7, 5))
        below, width = residual_axes(ax), float(np.median(model.widths))
        heights = model.counts * width / model.widths  # a wide class is not a tall one
        ax.stairs(heights, model.edges, fill=True, color="0.85", label="sample")
        lengths = np.linspace(model.edges[0], model.edges[-1], 600)
        groups = self._densities(lengths) * model.total * width
        ax.plot(lengths, groups.sum(axis=1), "k-", lw=1.5, label="all groups")
        ax.plot(lengths, groups, color="C0", linestyle="--", lw=1.2)[0].set_label("each group")
        ax.set(ylabel=f"Fish in a class {width:g} wide")
        ax.legend()

        below.axhline(0, color="grey", lw=1)
        # Square roots even out the noise, and keep one stray fish from setting the scale.
        below.plot(
            model.marks, 2 * (np.sqrt(model.counts) - np.sqrt(self.expected + TINY)), "ko", ms=4
        )
        below.set(xlabel=xlabel, ylabel="Residual / sd")
        return ax

    @property
    def _point(self) -> FloatArray:
        return self._path[-1]

    @property
    def _groups(self) -> pd.Index:
        return pd.RangeIndex(1, self._model.components + 1, name="group")

    @cached_property
    def _errors(self) -> FloatArray:
        return _standard_errors(self._model, self._point)

    @cached_property
    def _by_class(self) -> FloatArray:
        return self._model.terms(self._point, 3)[0] * self._model.total

    def _densities(self, x: FloatArray) -> FloatArray:
        z = (x[..., None] - self.means) / self.sds
        return self.proportions * np.exp(-z * z / 2) / (self.sds * np.sqrt(2 * np.pi))

    def _table(self, values: FloatArray) -> pd.DataFrame:
        return pd.DataFrame(values.T, self._groups, QUANTITIES, copy=True)

    def _summary(self) -> Summary:
        model, rows = self._model, [["group", "proportion", "± se", "mean", "± se", "sd", "± se"]]
        for group, values, errors in zip(
            self._groups, np.exp(self._point.T), self._errors.T, strict=True
        ):
            pairs = zip(values, errors.round(12), strict=True)
            cells = [(with_error(value, 10 * se), significant(se, 2)) for value, se in pairs]
            rows.append([str(group), *(cell for pair in cells for cell in pair)])
        test = "" if np.isnan(self.pvalue) else f"; {p_value(self.pvalue)}"
        notes = [
            f"{model.total:,.0f} fish; ln L {self.log_likelihood:.2f}; "
            f"deviance {self.deviance:.2f} with {self.df} degrees of freedom{test}"
        ]
        convention = "density at class marks" if model.classes == "marks" else "integrated classes"
        title = f"Normal mixture: {_SPREAD_WORDS[model.spread]}, {convention}"
        return Summary(title, rows, notes)


_LEAST_EXPECTED = 5
_BATCH = 200  # refits side by side: more would only cost memory


def _standard_errors(model: Model, point: FloatArray) -> FloatArray:
    """From the curvature of the log-likelihood; inf where it is flat or bends the wrong way."""
    k, values = model.components, np.exp(point)
    _, _, hessian, scale = model.cost(model.coordinates(point[None]), model.frequencies[None])
    curvature, axes = np.linalg.eigh(hessian[0] / np.outer(scale, scale))
    stretch = np.diag(values.ravel())
    stretch[:k, :k] -= np.outer(values[0], values[0])  # a share is its weight over their sum
    effects = stretch @ model.design @ (axes / scale.T)
    flat = curvature < 1e-9
    variances = effects[:, ~flat] ** 2 @ (1 / curvature[~flat]) / model.total
    lost = (np.abs(model.design @ axes[:, flat]) > 1e-3).any(axis=1)
    return np.where(lost, np.inf, np.sqrt(variances)).reshape(3, k)


def _wald_limits(values: FloatArray, errors: FloatArray, level: float) -> FloatArray:
    """Symmetric in the log-odds of a share and the logarithm of an SD, so as to stay in range."""
    share, mean, sd = values
    reach = special.ndtri((1 + level) / 2) * np.array([-1.0, 1.0])[:, None, None] * errors
    with np.errstate(all="ignore"):
        shares = special.expit(special.logit(share) + reach[:, 0] / (share * (1 - share)))
        sds = sd * np.exp(reach[:, 2] / sd)
    return np.stack([np.where(share == 1, 1, shares), mean + reach[:, 1], sds], axis=1)


def _refits(
    model: Model, point: FloatArray, chances: FloatArray, samples: int, seed: int | None
) -> FloatArray:
    """Shares, means and SDs of new samples of the same size, drawn from the fitted mixture."""
    fish = round(model.total)
    drawn = np.random.default_rng(seed).multinomial(fish, chances / chances.sum(), samples) / fish
    found = [
        climb(model, np.repeat(point[None], len(batch), axis=0), batch, steps=100).points
        for batch in np.array_split(drawn, -(-samples // _BATCH))
    ]
    return np.exp(np.vstack(found))


def _goodness_of_fit(counts: FloatArray, expected: FloatArray, parameters: int) -> float:
    """P of Pearson's χ², after merging neighbouring classes until each expects five fish."""
    firsts, gathered = [0], 0.0
    for i, fish in enumerate(expected):
        gathered += fish
        if gathered >= _LEAST_EXPECTED:
            firsts.append(i + 1)
            gathered = 0
    firsts = firsts[:-1]  # what is left over joins the last full class
    freedom = len(firsts) - 1 - parameters
    if freedom < 1:
        return np.nan
    seen, foreseen = np.add.reduceat(counts, firsts), np.add.reduceat(expected, firsts)
    return float(special.chdtrc(freedom, ((seen - foreseen) ** 2 / foreseen).sum()))
