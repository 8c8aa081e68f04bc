"""Writing `runs/`, `traces/` and `fronts/`: in parts, so that memory stays flat."""

import json
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from experiments.tables import About, read_table, write_rows, write_table
from tuning import GridPlan, Plan, Run
from tuning.design import Design
from tuning.records import STAGES, Moment
from tuning.space import ISLAND_SETTINGS

RUNS, TRACES, FRONTS = "runs", "traces", "fronts"

_KEY = {"stage": "string", "trial": "int64", "instance": "string", "repeat": "int32"}
_EFFORT = {"generations": "int64", "offspring": "int64", "seconds": "float64"}
_ENDING = dict.fromkeys(["stopped_by", "horizons", "error"], "string")
_TYPE_NAMES = {bool: "bool", int: "int64", float: "float64", str: "string"}
_PART_ROWS = 20_000
_PART_SECONDS = 60


class RunTable:
    def __init__(self, folder: Path, design: Plan | GridPlan, about: About) -> None:
        self._folder, self._about = folder, about
        self._names = [instance["name"] for instance in about["instances"]]
        self._objectives = design.problem.objectives
        # A measure that is no objective, such as a hypervolume, gets a column of its own.
        self._measures = _measures(design)
        self._settings = (
            [_study_values(design)] if isinstance(design, Plan) else _grid_values(design)
        )
        self._setting_columns = _column_types(self._settings)
        results = dict.fromkeys([*self._objectives, *self._measures], "float64")
        run = {"seed": "int64"} | self._setting_columns | results | {"feasible": "bool"}
        self._columns = {
            TRACES: _KEY | {"generation": "int64"} | dict.fromkeys(Moment._fields[1:], "float64"),
            FRONTS: _KEY | dict.fromkeys(self._objectives, "float64"),
            RUNS: _KEY | run | _EFFORT | _ENDING,  # Written last, so that the others are there.
        }
        self._runs: list[Run] = []
        self._rows = self._parts = 0
        self._flushed = time.monotonic()

    def add(self, run: Run) -> None:
        self._runs.append(run)
        self._rows += 1 + (len(run.trace) + (0 if run.front is None else len(run.front))) // 4
        if self._rows >= _PART_ROWS or time.monotonic() - self._flushed >= _PART_SECONDS:
            self.flush()

    def flush(self) -> None:
        runs = sorted(
            self._runs, key=lambda r: (STAGES.index(r.stage), r.trial, r.instance, r.repeat)
        )
        rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in self._columns}
        for run in runs:
            key = (run.stage, run.trial, self._names[run.instance], run.repeat)
            rows[RUNS].append((*key, *self._row(run)))
            rows[TRACES] += ((*key, *moment) for moment in run.trace)
            rows[FRONTS] += ((*key, *p) for p in ([] if run.front is None else run.front.tolist()))
        for name, columns in self._columns.items():
            if rows[name]:
                about = self._about if name == RUNS else None
                write_rows(self._part(name, self._parts), columns, rows[name], about)
        self._runs, self._rows, self._parts = [], 0, self._parts + bool(runs)
        self._flushed = time.monotonic()

    def finish(self) -> None:
        """Note in the last part that no run is missing."""
        self.flush()
        last = self._part(RUNS, self._parts - 1)
        write_table(last, read_table(last), self._about | {"finished": True})

    def _part(self, name: str, number: int) -> Path:
        return self._folder / name / f"part-{number:05d}.parquet"

    def _row(self, run: Run) -> tuple[Any, ...]:
        values = self._settings[run.trial] if run.stage == "grid" else self._settings[0] | run.point
        return (
            run.seed,
            *map(values.get, self._setting_columns),
            *map(run.objectives.get, self._objectives),
            *(run.value for _ in self._measures),
            run.feasible,
            run.generations,
            run.offspring,
            run.seconds,
            run.stopped_by,
            json.dumps(run.horizons) if run.horizons else None,
            run.error,
        )


def _measures(design: Design) -> list[str]:
    return [] if design.goal.measure in design.problem.objectives else [design.goal.measure]


def _study_values(plan: Plan) -> dict[str, Any]:
    islands = {name: getattr(plan.search, name) for name in ISLAND_SETTINGS}
    shown = islands if plan.search.islands > 1 or "islands" in plan.defaults else {"islands": 1}
    return {"algorithm": plan.search.algorithm} | plan.search.parameters | shown


def _grid_values(plan: GridPlan) -> list[dict[str, Any]]:
    """A parameter whose type differs between algorithms gets a column for each of them."""
    kinds: dict[str, set[type]] = {}
    for setting in plan.settings:
        for name, value in setting.search.parameters.items():
            kinds.setdefault(name, set()).add(float if type(value) is int else type(value))
    varied = {name: None for each in plan.settings for name in each.point if name not in kinds}
    settings = []
    for label, search, *_ in plan.settings:
        values = {"setting": label, "algorithm": search.algorithm}
        for name, value in search.parameters.items():
            values[f"{search.algorithm}.{name}" if len(kinds[name]) > 1 else name] = value
        for name in {"islands": None} | varied:
            values["generation_limit" if name == "generations" else name] = getattr(search, name)
        settings.append(values)
    return settings


def _column_types(settings: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for values in settings:
        for name, value in values.items():
            if value is not None and columns.get(name) != "float64":
                columns[name] = _TYPE_NAMES[type(value)]
    return columns
