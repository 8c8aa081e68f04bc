from types import SimpleNamespace

from islands import Search
from tests.support import PROBLEM, scattered
from tuning import Plan, Study, optimise

PROBABILITIES = ("route_crossover", "route_mutation", "depot_crossover", "depot_mutation")


def plan(instances=1, search=None, tests=0, best_known=None, **study):
    settings = Search(**{"algorithm": "paper", "generations": 30} | (search or {}))
    generated = [scattered(20 + 30 * n, seed=n) for n in range(instances + tests)]
    study = Study.parse({"trials": 6, "repeats": 2, "finalists": 0} | study)
    more = {"test_instances": generated[instances:], "best_known": best_known}
    return Plan.build(PROBLEM, generated[:instances], settings, study, **more)


def run_study(study, workers=None, **more):
    runs, trials = [], []
    findings = optimise(study, workers, on_run=runs.append, on_trial=trials.append, **more)
    points = [list(trial.parameters.values()) for trial in trials]
    return SimpleNamespace(findings=findings, runs=runs, trials=trials, points=points)


def results(runs):
    """The runs without their times, in an order that does not depend on the workers."""
    return sorted((r.stage, r.trial, r.instance, r.repeat, r.seed, r.value) for r in runs)


class ShufflingWorkers:
    """Workers in this process that take several requests, and answer them in a random order."""

    def __init__(self, count, rng):
        self.count, self._rng = count, rng

    def share(self, resident):
        self._task = resident

    def want(self, cores):
        pass

    def spread(self, supply):
        held = []
        while True:
            while len(held) < self.count and (request := supply(False)) is not None:
                held.append(request)
            if not held:
                return
            request = held.pop(self._rng.randrange(len(held)))
            yield self._task(request._replace(seconds=self._rng.choice([0, 10])))
