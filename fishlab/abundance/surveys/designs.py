"""How a sample was drawn, and the total and variance that follow from that."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishlab._errors import InputError
from fishlab._types import ArrayLike, FloatArray
from fishlab.tables.checks import as_labels, as_number, label_key

Population: TypeAlias = float | Mapping[Any, float] | pd.Series


@dataclass(frozen=True)
class Design:
    """Rows belong to units (a row each, or clusters), and units to strata."""

    name: str
    unit_of_row: NDArray[np.intp]
    stratum_of_unit: NDArray[np.intp]
    population: pd.Series  # units in each stratum; inf if too many to count

    @property
    def sampled(self) -> NDArray[np.intp]:
        return np.bincount(self.stratum_of_unit)

    @property
    def is_census(self) -> bool:
        return bool((self.sampled == self.population).all())

    def raised(self, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each stratum's total and its variance; for an endless population, those of the mean."""
        strata, sampled, sizes = self.stratum_of_unit, self.sampled, self.population.to_numpy()
        units = np.bincount(self.unit_of_row, values)
        means = np.bincount(strata, units) / sampled
        scatter = np.bincount(strata, (units - means[strata]) ** 2) / np.maximum(sampled - 1, 1)
        factor = np.where(np.isinf(sizes), 1, sizes)
        return factor * means, factor**2 * (1 - sampled / sizes) * scatter / sampled

    def freedom(self, variances: FloatArray) -> float:
        """Satterthwaite's degrees of freedom for the sum of the strata's variances."""
        spare = np.maximum(self.sampled - 1, 1)
        if not variances.any():
            return float(spare.sum())
        return float(1 / np.sum((variances / variances.sum()) ** 2 / spare))


def read_design(
    rows: int, population: Population, stratum: ArrayLike | None, cluster: ArrayLike | None
) -> Design:
    strata, sizes = _read_strata(rows, population, stratum)
    if cluster is None:
        units, stratum_of_unit = np.arange(rows), strata
    else:
        units, labels = pd.factorize(as_labels(cluster, "cluster"))
        stratum_of_unit = strata[np.unique(units, return_index=True)[1]]
        if (crossing := stratum_of_unit[units] != strata).any():
            raise InputError(
                f"cluster {labels[units[crossing.argmax()]]!r} appears in more than one stratum. "
                "If those are different clusters, give each a label of its own. "
                "If it is one cluster, leave out stratum."
            )
    kinds = ["stratified"] * (stratum is not None) + ["cluster"] * (cluster is not None)
    design = Design(" ".join(kinds) or "simple random", units, stratum_of_unit, sizes)
    _check_sizes(design, "rows" if cluster is None else "clusters", stratum is not None)
    return design


def _read_strata(
    rows: int, population: Population, stratum: ArrayLike | None
) -> tuple[NDArray[np.intp], pd.Series]:
    if stratum is None:
        if isinstance(population, Mapping | pd.Series):
            raise InputError("population is given by stratum, so give each row's stratum too.")
        endless = isinstance(population, float) and population == np.inf
        size = np.inf if endless else as_number(population, "population", "positive")
        return np.zeros(rows, dtype=np.intp), pd.Series({"all": size})
    if not isinstance(population, Mapping | pd.Series):
        raise InputError(
            "With stratum, population must give the units in each stratum by name, "
            "such as {'canoe': 360, 'trawler': 60}."
        )
    strata, labels = pd.factorize(as_labels(stratum, "stratum"))
    spelt = {label_key(label): label for label in labels}
    sizes = {
        spelt.get(label_key(name), name): as_number(size, f"population[{name!r}]", "not negative")
        for name, size in population.items()
    }
    if len(sizes) < len(population):
        raise InputError("population names a stratum twice. Give one number for each stratum.")
    if unknown := [label for label in labels if label not in sizes]:
        raise InputError(
            f"stratum {unknown[0]!r} is not in population, which has {list(sizes)}. "
            "Add it, or correct its spelling."
        )
    if missed := [name for name, size in sizes.items() if size and name not in set(labels)]:
        raise InputError(
            f"Nothing was sampled from stratum {missed[0]!r}, so nothing is known of it. "
            "Merge it with a similar stratum, in stratum and in population."
        )
    return strata, pd.Series([sizes[label] for label in labels], index=list(labels))


def _check_sizes(design: Design, units: str, stratified: bool) -> None:
    for (name, size), sampled in zip(design.population.items(), design.sampled, strict=True):
        place = f"Stratum {name!r}" if stratified else "The sample"
        if sampled > size:
            raise InputError(
                f"{place} has {sampled} {units}, but its population is only {size:g}. "
                f"population counts all the {units} that could have been chosen."
            )
        if sampled == 1 and size > 1:
            remedy = ", or merge it with a similar stratum" * stratified
            raise InputError(
                f"{place} has only one of its {units} sampled, which shows no scatter. "
                f"Sample two or more{remedy}."
            )
