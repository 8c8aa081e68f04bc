"""The distribution of a setting's results, and what the best of several runs will be."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from problems import Array

FEWEST_VALUES = 6
_MAX_FITTED = 10_000


@dataclass(frozen=True)
class Fit:
    name: str
    shape: float | None
    """The skew-normal's shape parameter, or chi-squared's degrees of freedom."""
    location: float
    scale: float
    statistic: float
    """The Kolmogorov-Smirnov statistic. It has no p-value, since the fit used the same data."""
    distribution: Any
    """A frozen distribution of `scipy.stats`."""


def fit_distributions(values: Array) -> list[Fit]:
    """Fit a normal, a skew-normal and a chi-squared distribution by maximum likelihood.

    The closest fit comes first. There are none if the values are too few or nearly all equal. If
    there are very many values, evenly spaced quantiles are fitted.
    """
    values = np.sort(values)
    if len(values) < FEWEST_VALUES:
        return []
    centre, spread = float(values.mean()), float(values.std())
    if spread <= 1e-9 * abs(centre) or len(np.unique((values - centre).round(9))) < 3:
        return []
    ranks = (np.arange(size := min(len(values), _MAX_FITTED)) + 0.5) * len(values) / size
    # The optimiser needs numbers near 1, and a start near the answer.
    standard = (values[ranks.astype(int)] - centre) / spread
    skew = float(stats.skew(standard))
    freedom = 8 / max(skew, 0.1) ** 2
    width = 1 / math.sqrt(2 * freedom)
    floor = min(-freedom * width, standard[0] - 0.05)
    starts = {
        "normal": (stats.norm, (), {}),
        "skew-normal": (stats.skewnorm, (4 * skew,), {"loc": -np.clip(skew, -1, 1), "scale": 1.3}),
        "chi-squared": (stats.chi2, (freedom,), {"loc": floor, "scale": width}),
    }
    fits = []
    for name, (family, guess, place) in starts.items():
        with warnings.catch_warnings(action="ignore"):
            try:
                *shapes, location, scale = map(float, family.fit(standard, *guess, **place))
            except stats.FitError:
                continue
        location, scale = centre + spread * location, spread * scale
        frozen = family(*shapes, loc=location, scale=scale)
        statistic = float(stats.ks_1samp(centre + spread * standard, frozen.cdf).statistic)
        fits.append(Fit(name, next(iter(shapes), None), location, scale, statistic, frozen))
    return sorted(fits, key=lambda fit: fit.statistic)


def chance_of_best(chance: Any, runs: int) -> Any:
    """The chance that at least one of several independent runs succeeds, given that of each."""
    return 1 - (1 - chance) ** runs


def runs_needed(chance: float, confidence: float = 0.95) -> int | None:
    """The fewest runs of which one succeeds with that confidence; None if the chance is zero."""
    if chance >= confidence:
        return 1
    if chance < 1e-12:
        return None
    return math.ceil(math.log1p(-confidence) / math.log1p(-chance) - 1e-9)
