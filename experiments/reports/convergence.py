"""Convergence: a run's population over the generations, and its result against the budget."""

import warnings
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.reports.html import Section
from experiments.reports.solve_plots import zoom_past_start
from experiments.reports.style import integer_x_axis, single_plot
from experiments.storage.runs_reader import StoredRuns, Trace, on_common_axis
from experiments.table import Table
from problems import Array


def convergence_section(
    stored: StoredRuns, subject: str, traces: Sequence[Trace], plans_ahead: bool
) -> Section | None:
    """`traces` are the runs of one setting on one instance."""
    traces = [t for t in traces if len(t.moments) > 1 and not np.isnan(t.of("value")[-1])]
    if not traces:
        return None
    steps, values = on_common_axis(traces, "value")
    with warnings.catch_warnings(action="ignore"):  # No run may be feasible at first.
        lines = [reduce(values, axis=0) for reduce in (np.nanmin, np.nanmean, np.nanmax)]
    budget, axes = single_plot(f"Result against budget, over {len(traces)} runs")
    _band(axes, steps, lines, ("least", "mean", "greatest"), stored.maximises)
    axes.set_ylabel(stored.measure)
    rows = [
        {"generations": int(step), "feasible_runs": feasible}
        | dict(zip(("minimum", "mean", "maximum"), figures, strict=True))
        for step, feasible, *figures in zip(steps, (~np.isnan(values)).sum(0), *lines, strict=True)
    ]
    remark = f"Of {subject}. The result at a generation is the best found by then."
    if plans_ahead:
        remark += (
            " This algorithm fits its search to its budget, so a run that is given less does "
            "better than the curve says. To measure that, vary generations in a grid."
        )
    pictures = {"within-a-run": _population(stored, traces[0]), "budget": budget}
    table = Table.of("", rows, name="budget", folded=True)
    return Section("Convergence", remark, pictures, [table])


def _population(stored: StoredRuns, trace: Trace) -> Figure:
    figure, axes = single_plot("The population within one run")
    lines = [trace.of(name) for name in ("best", "mean", "worst")]
    _band(axes, trace.of("generation"), lines, ("minimum", "mean", "maximum"), rising=False)
    axes.set_ylabel("the objective that lists the front" if stored.maximises else stored.measure)
    return figure


def _band(
    axes: Axes, steps: Array, lines: Sequence[Array], labels: Sequence[str], rising: bool
) -> None:
    axes.fill_between(steps, lines[0], lines[2], color="C0", alpha=0.1, linewidth=0)
    for line, label, colour in zip(lines, labels, ("C2", "C0", "C3"), strict=True):
        axes.plot(steps, line, color=colour, label=label, linewidth=1.3)
    curves = [
        [(s, v) for s, v in zip(steps, line, strict=True) if np.isfinite(v)] for line in lines
    ]
    zoom_past_start(axes, curves, steps[-1] / 25, rising)
    integer_x_axis(axes, "generation")
    axes.legend(frameon=False, loc="lower right" if rising else "upper right", reverse=True)
