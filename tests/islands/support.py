"""What the tests of the island model share."""

import pickle
from collections import deque

import numpy as np

from islands import Individual
from islands.migration.replacement import ReplacementPolicy
from problems import Population


class FakeWorkers:
    """Workers in this process. From those that have a request, `choose` picks who answers next."""

    def __init__(self, counts, choose):
        self.count, self._counts, self._choose = 1, counts, choose

    def want(self, cores):
        pass

    def muster(self, interrupted):
        return next(self._counts)

    def install(self, residents):
        self.tasks = pickle.loads(pickle.dumps(residents))
        self._queues = [deque() for _ in residents]

    def post(self, worker, request):
        self._queues[worker].append(request)

    def receive(self):
        worker = self._choose([n for n, queue in enumerate(self._queues) if queue])
        return worker, self.tasks[worker](self._queues[worker].popleft())


def fingerprint(outcome):
    """All of an outcome that must not depend on the workers or on the clock."""
    samples = [sample._replace(seconds=0) for sample in outcome.samples]
    return (
        [elite.best.genes.tolist() for elite in outcome.final.elites],
        samples,
        outcome.migrations,
    )


def population_of(objectives, violation=None):
    """Individuals whose genes are their objectives. Each is given as a number or as a tuple."""
    rows = np.array(objectives, float).reshape(len(objectives), -1)
    return Population(rows, rows.copy(), np.array(violation or [0] * len(rows), float), None)


def admit(policy, population, migrants, goal, seed=0):
    """Offer migrants with these objectives. For each, return its outcome and whom it replaced."""
    rng, rows = np.random.default_rng(seed), population_of(migrants).rows
    replacement = ReplacementPolicy(policy, population, goal, np.asarray, rng)
    return [replacement.admit(Individual.copied_from(rows, n, goal)) for n in range(len(migrants))]
