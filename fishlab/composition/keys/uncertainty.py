"""Sampling error of an age composition, from the fish measured and from the fish aged."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from fishlab._types import FloatArray
from fishlab.composition.keys.inputs import are_counts


def forward_covariance(aged: FloatArray, seen: FloatArray, fish: float) -> FloatArray:
    """Two-stage sampling (Quinn & Deriso 1999). `seen` are the shares of the length classes."""
    totals = aged.sum(axis=1)
    key = aged / totals[:, None]
    gaps = key - seen @ key
    covariance = gaps.T * seen @ gaps / fish
    if are_counts(aged):
        weights = seen**2 / np.maximum(totals - 1, 1)  # one fish shows no scatter
        covariance += np.diag(weights @ key) - key.T * weights @ key
    return covariance


@dataclass(frozen=True, eq=False)
class KeySample:
    """The fish behind an inverse key. If ageing was by length, `measured` are their classes."""

    aged: FloatArray
    measured: FloatArray | None
    fish_measured: float

    @property
    def raised(self) -> FloatArray:
        """Fish by length and age, as if they had been aged at random."""
        if self.measured is None:
            return self.aged
        return self.aged * (self.measured / self.aged.sum(axis=1))[:, None]

    def class_variances(self, shares: FloatArray) -> FloatArray:
        """What the key's own errors add to the variance of each class's fitted share."""
        per_fish = shares / self.raised.sum(axis=0)
        return np.sum(self._loadings(np.tile(per_fish, (len(self.aged), 1))) ** 2, axis=-1)

    def covariance(self, estimator: FloatArray, shares: FloatArray) -> FloatArray:
        """What the key's errors add to the covariance of `estimator @ class shares`."""
        # One more fish in a cell moves that age's curve towards that class.
        per_fish = shares / self.raised.sum(axis=0)
        effects = (estimator[:, :, None] - np.eye(len(shares))[:, None, :]) * per_fish
        loadings = self._loadings(effects).reshape(len(shares), -1)
        return loadings @ loadings.T

    def _loadings(self, effects: FloatArray) -> FloatArray:
        """From the effect of one raised fish in each cell, those of independent unit errors."""
        if not are_counts(self.aged):
            return np.zeros_like(effects)
        if self.measured is None:
            return effects * np.sqrt(self.aged)
        totals = self.aged.sum(axis=1, keepdims=True)
        measured = self.measured[:, None]
        mean = np.sum(effects * self.aged / totals, axis=-1, keepdims=True)
        spread = np.sqrt(self.aged / totals / np.maximum(totals - 1, 1))
        of_ageing = (effects - mean) * measured * spread
        per_count = np.nan_to_num(measured.sum() / self.fish_measured)  # shares count as exact
        return np.concatenate([of_ageing, mean * np.sqrt(measured * per_count)], axis=-1)


def inverse_covariance(
    sample: KeySample, key: FloatArray, shares: FloatArray, fish: float, joint: bool
) -> FloatArray:
    """The delta method, with every share free: one at zero still makes its neighbours unsure."""
    if np.isnan(fish):
        return np.full((len(shares),) * 2, np.nan)
    fitted = key @ shares
    variances = np.where(fitted > 0, fitted, 1 / fish) / fish
    assumed = variances + (key @ (shares**2 / sample.raised.sum(axis=0)) if joint else 0)
    estimator = np.linalg.pinv(key / np.sqrt(assumed)[:, None]) / np.sqrt(assumed)
    gaps = estimator - shares[:, None]
    return gaps * variances @ gaps.T + sample.covariance(estimator, shares)


def lack_of_fit(sample: KeySample, shares: FloatArray, seen: FloatArray, fish: float) -> float:
    """An approximate P value for the claim that some mix of the key's ages gives these lengths."""
    key = sample.raised / sample.raised.sum(axis=0)
    fitted = key @ shares
    used = fitted > 0
    freedom = used.sum() - np.count_nonzero(shares)
    if freedom < 1 or np.isnan(fish):
        return np.nan
    key, fitted, seen = key[used], fitted[used], seen[used]
    of_lengths, of_key = fitted / fish, sample.class_variances(shares)[used]
    # Both variances grow with the class's true share, which the two samples estimate together.
    sd = np.sqrt(of_lengths + of_key * seen / fitted)
    distance = optimize.nnls(key / sd[:, None], seen / sd, maxiter=100 * len(shares))[1]
    return float(special.chdtrc(freedom, distance**2))
