"""How a setting's results are distributed, and what the best of several runs will be."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from experiments.reports.html import Picture, Section
from experiments.reports.style import MUTED, single_plot
from experiments.storage.runs_reader import StoredRuns
from experiments.table import Table
from problems import Array
from tuning.analysis import Fit, chance_of_best, fit_distributions, runs_needed

_MARGINS = (1, 3, 5, 10)
_BEST_OF = (1, 3, 10, 30)
_FEW_RUNS = 100


class Group(NamedTuple):
    """Runs on one instance, with NaN for an infeasible one."""

    label: str
    instance: int
    values: Array


class _Sample:
    """A group's results, and the distributions fitted to them.

    For a maximised measure, the shortfall from the best is fitted instead, because the chi-squared
    distribution is skewed to the right.
    """

    def __init__(self, stored: StoredRuns, group: Group) -> None:
        self.label, self.instance = group.label, stored.names[group.instance]
        self.runs = len(group.values)
        self.reference = float(stored.reference[group.instance])
        feasible = group.values[~np.isnan(group.values)]
        self.feasible = len(feasible) / self.runs
        self.gaps = np.sort(stored.gaps(feasible, group.instance))
        self.origin = 0 if stored.maximises else self.reference
        self.axis = f"{stored.measure} short of the best" if stored.maximises else stored.measure
        self.losses = self.loss_at(self.gaps)
        self.fits: list[Fit] = fit_distributions(self.losses)

    def loss_at(self, margin: Any) -> Any:
        return self.origin + (abs(self.reference) or 1) * margin / 100

    def observed(self, margin: Any) -> Any:
        return np.searchsorted(self.gaps, margin + 1e-9, "right") / self.runs

    def fitted(self, margin: Any) -> Any:
        return self.feasible * self.fits[0].distribution.cdf(self.loss_at(margin))


def distribution_section(
    stored: StoredRuns, groups: Sequence[Group], margin: float
) -> Section | None:
    """The pictures are of the first group that has a fit."""
    samples = [_Sample(stored, group) for group in groups if not np.isnan(group.values).all()]
    if not samples:
        return None
    shown = next((sample for sample in samples if sample.fits), samples[0])
    pictures: dict[str, Picture] = {"distribution": _histogram(shown)} if shown.fits else {}
    pictures["best-of"] = _chances(shown, margin)
    fits = [
        _identifying_columns(sample)
        | {"distribution": fit.name, "location": fit.location, "scale": fit.scale}
        | {"shape": fit.shape, "ks_statistic": fit.statistic}
        for sample in samples
        for fit in sample.fits
    ]
    chances = [row for sample in samples for row in _chance_rows(sample, margin)]
    remark = f"Margins are measured from {stored.reference_name}."
    if not fits:
        remark += " The results are too few or too alike for a distribution to be fitted."
    elif shown.runs < _FEW_RUNS:
        remark += (
            f" With {shown.runs} runs these figures are rough; more seeds make them more precise."
        )
    how_fitted = "By maximum likelihood, ranked by the Kolmogorov-Smirnov statistic."
    how_counted = (
        "The chance that the best of k runs is within the margin, and the k that gets there 19 "
        "times in 20: from the runs themselves, and from the closest fit."
    )
    tables = [
        Table.of("Fits", fits, name="fits", remark=how_fitted),
        Table.of("The best of k runs", chances, name="best-of", remark=how_counted),
    ]
    return Section("What to expect of a run", remark, pictures, tables)


def _identifying_columns(sample: _Sample) -> dict[str, Any]:
    return {"setting": sample.label, "instance": sample.instance, "runs": sample.runs}


def _chance_rows(sample: _Sample, margin: float) -> Iterator[dict[str, Any]]:
    for within in sorted({float(each) for each in (*_MARGINS, margin)}):
        chance = float(sample.observed(within))
        row = _identifying_columns(sample) | {"within_percent": within}
        row |= {f"best_of_{k}": chance_of_best(chance, k) for k in _BEST_OF}
        row["k_needed"] = runs_needed(chance)
        if sample.fits:
            chance = float(sample.fitted(within))
            row["fitted_best_of_10"] = chance_of_best(chance, 10)
            row["fitted_k_needed"] = runs_needed(chance)
        yield row


def _histogram(sample: _Sample) -> Figure:
    figure, axes = single_plot(f"{sample.runs:,} runs: {sample.label}")
    losses = sample.losses
    bins = int(np.clip(np.sqrt(len(losses)), 5, 60))
    heights = axes.hist(losses, bins, density=True, color="#d5dce3")[0]
    padding = 0.15 * np.ptp(losses)
    xs = np.linspace(losses[0] - padding, losses[-1] + padding, 300)
    for fit in sample.fits:
        axes.plot(xs, fit.distribution.pdf(xs), label=f"{fit.name}, KS {fit.statistic:.3f}")
    axes.set(xlabel=sample.axis, ylabel="density", ylim=(0, 1.4 * np.max(heights)))
    axes.legend(frameon=False, loc="upper right")
    return figure


def _chances(sample: _Sample, margin: float) -> Figure:
    figure, axes = single_plot("The chance that the best of k runs is within a margin")
    low, high = min(0, sample.gaps[0]), max(1.2 * margin, np.quantile(sample.gaps, 0.99), 0.01)
    margins = np.linspace(low, high, 600)
    for number, k in enumerate(_BEST_OF):
        observed = chance_of_best(sample.observed(margins), k)
        axes.step(margins, observed, where="post", color=f"C{number}", label=f"k = {k}")
        if sample.fits:
            fitted = chance_of_best(sample.fitted(margins), k)
            axes.plot(margins, fitted, "--", color=f"C{number}", linewidth=0.9)
    if sample.fits:
        axes.plot([], "--", color=MUTED, label=f"{sample.fits[0].name} fit")
    axes.axvline(margin, color=MUTED, linewidth=0.8)
    axes.set(xlabel=f"margin from {sample.reference:.6g}, %", ylabel="chance", ylim=(-0.02, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="lower right", framealpha=0.9)
    return figure
