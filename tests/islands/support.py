"""What the tests of the island model share."""

import numpy as np

from islands import Individual
from islands.migration.replacement import ReplacementPolicy
from problems import Population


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
