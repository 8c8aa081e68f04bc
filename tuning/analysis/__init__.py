"""Statistics of many runs. Everything here takes and returns plain arrays and records."""

from tuning.analysis.comparisons import Comparison, Friedman, Pair, compare, holm
from tuning.analysis.distributions import Fit, chance_of_best, fit_distributions, runs_needed
from tuning.analysis.regions import Shares, importances, shares_by_value

__all__ = [
    "Comparison",
    "Fit",
    "Friedman",
    "Pair",
    "Shares",
    "chance_of_best",
    "compare",
    "fit_distributions",
    "holm",
    "importances",
    "runs_needed",
    "shares_by_value",
]
