"""The loop that runs a study: start trials, race them, score them in order, then run the finals."""

import bisect
import warnings
from collections import deque
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from islands import Workers
from tuning.execution.run_cache import RunCache
from tuning.execution.scheduler import Scheduler
from tuning.records import Findings, Point, Run, Stage, StudyProgress, Tally, Trial
from tuning.study.finals import run_finals
from tuning.study.plan import Plan
from tuning.study.racing import Leader, Race
from tuning.study.scores import Scorer

if TYPE_CHECKING:
    from tuning.study.optuna_storage import Database, TrialStorage

_LEADERS = 20


def optimise(
    plan: Plan,
    workers: Workers | None = None,
    *,
    journal: Path | None = None,
    database: "Database | None" = None,
    on_run: Callable[[Run], None] = lambda _: None,
    on_trial: Callable[[Trial], None] = lambda _: None,
    on_progress: Callable[[StudyProgress], None] = lambda _: None,
    on_checkpoint: Callable[[Tally], None] = lambda _: None,
    recall: RunCache | None = None,
    warn: Callable[[str], None] = warnings.warn,
) -> Findings:
    """Run a study, in this process unless `workers` are given. They never change the result.

    Its trials are stored in the file `journal` and in the `database`, if given. Ctrl-C ends it
    with the results so far. `on_checkpoint` is called regularly and at the end, and should save
    the runs so far. Runs in the cache `recall` are not made again, and `on_run` does not get them.
    """
    # Workers import this package, and need no Optuna.
    from tuning.study.optuna_storage import TrialStorage

    storage = TrialStorage(plan, journal, database, warn)

    def checkpoint(tally: Tally) -> None:
        on_checkpoint(tally)  # First, so that no stored trial lacks its runs.
        storage.flush()

    scheduler = Scheduler(plan, workers, on_run, checkpoint, recall)
    trials = _TrialLoop(plan, scheduler, storage, on_trial, (recall or RunCache()).point)

    def report(stage: Stage) -> None:
        on_progress(scheduler.progress(stage, trials.expected_runs + plan.final_runs, trials.best))

    best = gain = test_gain = None
    finalists: list[Trial] = []
    try:
        trials.advance()
        for runs in scheduler.results():
            trials.advance(runs)
            if storage.is_full:
                scheduler.checkpoint()
            report("search")
        if plan.study.finalists:
            finalists = trials.finalists
            best, gain, test_gain = run_finals(plan, finalists, scheduler, report)
    except KeyboardInterrupt:
        scheduler.tally.interrupted = True
    finally:
        scheduler.checkpoint()
    if best := best or trials.best:
        storage.flush({"chosen_trial": best.number})
    return Findings(
        scheduler.tally,
        trials.scored,
        trials.dropped,
        trials.leaders,
        trials.defaults,
        best,
        gain,
        test_gain,
        tuple(trial.number for trial in finalists),
    )


class _TrialLoop:
    """Starts trials, and scores them strictly in the order of their numbers.

    With TPE or racing, a new trial starts only directly after an earlier one is scored. What a
    trial knows about the others therefore depends on its number, not on which runs end first.
    """

    def __init__(
        self,
        plan: Plan,
        scheduler: Scheduler,
        storage: "TrialStorage",
        on_trial: Callable[[Trial], None],
        known_point: Callable[[int], Point | None],
    ) -> None:
        from tuning.study.samplers import sampler_for

        self.leaders: list[Trial] = []
        self.defaults: Trial | None = None
        self.scored = self.dropped = 0
        self._plan, self._scheduler, self._storage = plan, scheduler, storage
        self._on_trial, self._known_point = on_trial, known_point
        self._limits = deque(plan.run_limits)
        self._sampler = sampler_for(plan)
        self._scorer = Scorer(plan.tuned_on, plan.maximises, plan.best_known)
        self._open: deque[tuple[Race, datetime]] = deque()
        self._leader: Leader | None = None
        self._scored_runs = 0

    @property
    def best(self) -> Trial | None:
        return self.leaders[0] if self.leaders else None

    @property
    def finalists(self) -> list[Trial]:
        """The best trials with distinct parameters, and the defaults if they were a trial."""
        distinct: dict[tuple[object, ...], Trial] = {}
        for trial in self.leaders:
            distinct.setdefault(tuple(trial.parameters.values()), trial)
        own = self.defaults and self.defaults.parameters
        others = [trial for trial in distinct.values() if trial.parameters != own]
        return [*filter(None, [self.defaults]), *others[: self._plan.study.finalists]]

    @property
    def expected_runs(self) -> int:
        if not self.scored:
            return self._plan.search_runs
        expected = round(self._scored_runs / self.scored * self._plan.trials)
        return min(expected, self._plan.search_runs) if self._open else self._scored_runs

    def advance(self, runs: list[Run] | None = None) -> None:
        """Record finished runs, then score and start as many trials as possible."""
        for run in runs or ():
            race, _ = self._open[run.trial - self.scored]
            if batch := race.add(run):
                self._scheduler.add(batch, priority=race.number)
        while True:
            while self._may_open():
                self._open_trial()
            if not (self._open and self._open[0][0].finished):
                return
            self._score(*self._open.popleft())

    def _may_open(self) -> bool:
        plan, opened = self._plan, len(self._open)
        if self.scored + opened == plan.trials:
            return False
        if not plan.learns:
            return self._scheduler.needs_work
        while self._scored_runs + (opened + 1) * plan.runs_per_trial > self._limits[0]:
            if opened or len(self._limits) == 1:
                return False
            self._limits.popleft()
        # The first trial runs alone, so that the next have a leader to race against.
        return opened < (1 if plan.study.racing and not self.scored else plan.batch)

    def _open_trial(self) -> None:
        plan, number = self._plan, self.scored + len(self._open)
        point = self._sampler.ask(self._known_point(number))
        race = Race(number, point, plan.runs_per_trial, plan.tuned_on, self._leader)
        self._open.append((race, datetime.now()))
        self._scheduler.add(race.first_batch, priority=number)

    def _score(self, race: Race, started: datetime) -> None:
        trial = self._scorer.trial(race.number, race.point, race.values, race.dropped)
        self.scored += 1
        self.dropped += trial.dropped
        self._scored_runs += trial.runs
        if trial.number == 0 and self._plan.tries_defaults:
            self.defaults = trial
        bisect.insort(self.leaders, trial, key=lambda each: each.standing)
        del self.leaders[_LEADERS + 1 :]
        if self._plan.study.racing and self.best is trial:
            self._leader = Leader(race.values, self._scorer)
        self._sampler.tell(trial)
        self._storage.add(trial, started)
        self._on_trial(trial)
