"""What the commands return. Printing one gives the command's summary."""

import shlex
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from experiments.comparisons import Gap, Improvement
from experiments.folder_views import FolderViews
from experiments.formatting import (
    aligned,
    counted,
    duration,
    figure,
    figures,
    printable,
    score_name,
    score_text,
    trials_text,
    value_text,
)
from experiments.table import Table
from islands.records import StopReason
from problems import Solution
from tuning import Gain

Ending = StopReason | Literal["optimal", "memory"]

CHOSEN = " (chosen)"
"""Added to the name of the trial that a study chose."""

_STOP_REASONS: dict[Ending, str] = {
    "generations": "all generations done",
    "offspring": "all children made",
    "time": "time limit reached",
    "target": "target reached",
    "stagnation": "no more improvement",
    "converged": "the algorithm's own stopping rule was met",
    "interrupted": "interrupted",
    "optimal": "proven optimal",
    "memory": "memory limit reached",
}
_SUMMARY_COLUMNS = ("setting", "best", "mean", "mean_gap_percent", "feasible_percent", "seconds")
_SETTINGS_SHOWN, _GENES_SHOWN = 40, 20
_TYPES_SHOWN, _UNSERVED_SHOWN = 10, 5


@dataclass(frozen=True, kw_only=True)
class SolveResult(FolderViews):
    folder: Path
    solutions: tuple[Solution, ...]
    """As in `solution.json`: the best, or a front. Each has been checked.

    This is empty only if an exact method was stopped early.
    """
    search_seconds: float
    stopped_by: Ending
    mlflow_run_id: str | None
    islands: int = 0
    """0 for an exact method."""
    generations: int = 0
    offspring: int = 0
    hypervolume: float | None = None
    reference_point: dict[str, float] | None = None
    bound: float | None = None
    """From an exact method: no solution has a lower first objective."""
    improvement: Improvement | None = None
    """Over the solution that the search started from, if there was one."""
    gap: Gap | None = None
    """To the best known value, if there is one for this instance and objective."""

    @property
    def best(self) -> Solution:
        """The best solution, or the first of a front."""
        return self.solutions[0]

    @property
    def feasible(self) -> bool:
        return bool(self.solutions) and self.best.feasible

    @property
    def advice(self) -> str:
        """What to do if nothing feasible was found."""
        kept = "The one that violates least is kept, marked infeasible. " if self.solutions else ""
        if self.stopped_by == "memory":
            return f"{kept}Raise the parameter memory_limit, or choose another algorithm."
        if self.stopped_by == "converged":
            return f"{kept}Try more islands or a larger population."
        if any("unserved_stops" in each.figures for each in self.solutions):
            return f"{kept}Add vehicles, allow a longer search, or give --option unserved=allow."
        return f"{kept}Allow a longer search."

    @property
    def optimal(self) -> bool:
        """Whether an exact method has proven that the best solution is optimal."""
        return self.stopped_by == "optimal"

    def facts(self) -> list[tuple[str, str]]:
        """The lines of the summary, each as a label and a text."""
        return [
            *self._front_facts(),
            *self._solution_facts(),
            *(self.improvement.facts(self.hypervolume is not None) if self.improvement else ()),
            *(self.gap.facts() if self.gap else ()),
            *self._search_facts(),
        ]

    def _front_facts(self) -> Iterator[tuple[str, str]]:
        if self.hypervolume is None or not self.feasible:
            return
        measure = f"hypervolume {figure(self.hypervolume)}"
        yield "Front", f"{counted(len(self.solutions), 'solution')}, {measure}"
        yield "Reference", figures(self.reference_point or {})
        columns = {n: [each.objectives[n] for each in self.solutions] for n in self.best.objectives}
        ranges = (f"{n} {figure(min(v))} to {figure(max(v))}" for n, v in columns.items())
        yield "Spans", ", ".join(ranges)

    def _solution_facts(self) -> Iterator[tuple[str, str]]:
        if not self.solutions:
            yield "Best", "no solution was found"
            return
        best = self.best
        verdict = "feasible" if best.feasible else "INFEASIBLE: nothing feasible was found"
        label = "First" if len(self.solutions) > 1 else "Best"
        yield label, f"{figures(best.objectives)} ({verdict})"
        if violations := getattr(best, "violations", None):
            more = f" And {len(violations) - 1:,} more." if len(violations) > 1 else ""
            yield "Violation", violations[0] + more
        plan = [counted(len(best.depots), "depot"), counted(len(best.routes), "route")]
        if genes := getattr(best, "genes", None):
            yield "Genes", value_text(genes[:_GENES_SHOWN]) + ", …" * (len(genes) > _GENES_SHOWN)
        else:
            yield "Plan", ", ".join(filter(None, [*plan, figures(best.figures)]))
        yield from self._fleet_facts()

    def _fleet_facts(self) -> Iterator[tuple[str, str]]:
        types = Counter(getattr(route, "vehicle_type", None) for route in self.best.routes)
        if used := [f"{name} ({count:,})" for name, count in types.items() if name]:
            yield "Vehicles", ", ".join(used[:_TYPES_SHOWN]) + ", …" * (len(used) > _TYPES_SHOWN)
        left_out = getattr(self.best, "unserved", None)
        if left_out and isinstance(left_out, list):
            shown = f"; the first {_UNSERVED_SHOWN} follow" * (len(left_out) > _UNSERVED_SHOWN)
            yield "Unserved", counted(len(left_out), "stop") + shown
            for each in left_out[:_UNSERVED_SHOWN]:
                yield "", printable(f"{each['id']}: {each['reason']}")

    def _search_facts(self) -> Iterator[tuple[str, str]]:
        took, stop = duration(self.search_seconds), _STOP_REASONS[self.stopped_by]
        if self.islands:
            effort = f"{counted(self.islands, 'island')}, {counted(self.generations, 'generation')}"
            yield "Search", f"{effort}, {self.offspring:,} children in {took}"
        else:
            yield "Search", f"exact method, {took}"
            if not self.optimal:
                stop += " before the proof was complete"
                stop += "" if self.bound is None else f"; lower bound {figure(self.bound)}"
        yield "Stopped", stop

    def _repr_html_(self) -> str:
        return self._html(self.facts(), ("routes", "convergence"))

    def __str__(self) -> str:
        choice = [("To choose", shlex.join(["skerry", "pick", str(self.folder)]))]
        return aligned(
            [*self.facts(), ("Results", str(self.folder)), *choice * (len(self.solutions) > 1)]
        )


@dataclass(frozen=True, kw_only=True)
class TuneResult(FolderViews):
    folder: Path
    algorithm: str
    parameters: dict[str, Any]
    """All of the algorithm's parameters in the chosen trial, ready to be passed to `solve`."""
    settings: dict[str, Any]
    """Its island settings, likewise; empty unless some were varied."""
    varied: tuple[str, ...]
    best_trial: int
    score: float
    """The chosen trial's mean measure in the search, or its mean gap if `relative`.

    It is optimistic, because the trial was chosen for it. `gain` has no such bias.
    """
    measure: str
    """The name of an objective, which is minimised, or "hypervolume", which is maximised."""
    relative: bool
    default_score: float | None
    """The score of the algorithm's defaults, if the search tried them."""
    is_default: bool
    """Whether the defaults were chosen."""
    gain: Gain | None
    """Over the defaults, on fresh seeds; None without finals, or if the defaults were chosen."""
    test_gain: Gain | None
    """The same on the test instances."""
    feasible: bool
    """Whether any run of the chosen trial was feasible."""
    trials: int
    dropped: int
    runs: int
    search_seconds: float
    stored_as: str | None
    """The study's name in the database, if one was given."""
    mlflow_run_id: str | None

    @property
    def advice(self) -> str:
        """What to do if no run was feasible."""
        return "Allow each run a longer search."

    @property
    def score_name(self) -> str:
        return score_name(self.measure, self.relative)

    def facts(self) -> list[tuple[str, str]]:
        """The lines of the summary, each as a label and a text."""
        score = f"{self.score_name} {score_text(self.score, self.relative)}"
        if self.default_score is not None and not self.is_default:
            score += f" (the defaults: {score_text(self.default_score, self.relative)})"
        values = self.parameters | self.settings
        effort = f"{trials_text(self.trials, self.dropped)}, {counted(self.runs, 'run')}"
        return [
            ("Chosen", f"trial {self.best_trial}" + (", the defaults" if self.is_default else "")),
            *((name, value_text(values[name])) for name in self.varied),
            *gain_facts(self.gain, self.test_gain),
            ("In the search", score),
            ("Study", f"{effort} in {duration(self.search_seconds)}"),
            *([("In the database", self.stored_as)] if self.stored_as else []),
        ]

    def _repr_html_(self) -> str:
        return self._html(self.facts(), ("convergence",))

    def __str__(self) -> str:
        return aligned([*self.facts(), ("Results", str(self.folder))])


def gain_facts(gain: Gain | None, test_gain: Gain | None) -> Iterator[tuple[str, str]]:
    for label, each in (("On fresh seeds", gain), ("On test instances", test_gain)):
        if each:
            yield label, _gain_text(each)


def _gain_text(gain: Gain) -> str:
    parts = []
    if gain.mean is not None:
        way = "better" if gain.mean >= 0 else "worse"
        text = (
            f"{abs(gain.mean):.2%} {way} than the defaults in {counted(gain.pairs, 'pair')} of runs"
        )
        if gain.low is not None and gain.high is not None:
            text += f" (95% interval of the gain: {gain.low:+.2%} to {gain.high:+.2%})"
            text += ", which may be chance" if gain.low <= 0 <= gain.high else ""
        parts.append(text)
    if min(gain.feasible, gain.default_feasible) < 1:
        parts.append(f"{gain.feasible:.0%} feasible, the defaults {gain.default_feasible:.0%}")
    return "; ".join(parts)


@dataclass(frozen=True, kw_only=True)
class GridResult(FolderViews):
    folder: Path
    summary: tuple[dict[str, Any], ...]
    """The rows of `tables/summary.csv`: one for each setting, with None for an empty cell."""
    runs: int
    feasible_runs: int
    search_seconds: float
    mlflow_run_id: str | None
    reused_runs: int = 0

    @property
    def feasible(self) -> bool:
        return self.feasible_runs > 0

    @property
    def advice(self) -> str:
        """What to do if no run was feasible."""
        return "Allow each run a longer search."

    @property
    def _shown(self) -> Table:
        rows = self.summary[:_SETTINGS_SHOWN]
        return Table.of("", [{name: row[name] for name in _SUMMARY_COLUMNS} for row in rows])

    def _repr_html_(self) -> str:
        return self._html(self._shown.texts(), ("gaps", "effort"), self._shown.headings)

    def __str__(self) -> str:
        shown = self._shown
        table = aligned(map(tuple, [shown.headings, *shown.texts()]))
        if (more := len(self.summary) - _SETTINGS_SHOWN) > 0:
            table += f"\nAnd {more:,} more."
        reused = f", of which {self.reused_runs:,} reused," * bool(self.reused_runs)
        effort = f"{counted(self.runs, 'run')}{reused} in {duration(self.search_seconds)}"
        return f"{table}\n\n{aligned([('Grid', effort), ('Results', str(self.folder))])}"


RunResult = SolveResult | TuneResult | GridResult


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """What a dry run found."""

    runs: int
    """An upper bound: racing and the finals may need fewer."""
    timed_runs: int
    seconds_each: float
    uncertainty: float
    """The standard error of `seconds_each`, as a share of it."""
    cores: int
    """The number of cores that the run would use on this machine."""
    racing: bool
    cut_off: bool
    """Whether long runs were cut off, and their time scaled up to their budget."""
    unbounded: bool
    """Whether a run without a budget was cut off, so that the true cost is higher."""
    commands: tuple[str, ...] = ()
    """The other solvers' programs that a grid would start."""
    warning: str | None = None
    """It says so if a grid is too small for any difference to be significant."""

    @property
    def core_hours(self) -> float:
        return self.runs * self.seconds_each / 3600

    def __str__(self) -> str:
        each = f"{self.seconds_each:.3g} s ± {self.uncertainty:.0%}"
        each += f", from {counted(self.timed_runs, 'timed run')}"
        each += ", cut off and scaled up" if self.cut_off else ""
        bound = "at least " if self.unbounded else "at most " if self.racing else ""
        hours = f"{self.core_hours:,.0f}" if self.core_hours >= 100 else f"{self.core_hours:.3g}"
        wait = duration(3600 * self.core_hours / self.cores)
        return aligned(
            [
                ("Runs", f"up to {self.runs:,}" + (", less what racing saves" * self.racing)),
                ("Each", each),
                ("Cost", f"{bound}{hours} core-hours"),
                ("Time", f"{bound}{wait} on {counted(self.cores, 'core')} like this one"),
                *(("Starts", command) for command in self.commands),
                *([("Warning", self.warning)] if self.warning else []),
            ]
        )
