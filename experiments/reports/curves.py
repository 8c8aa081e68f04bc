"""A search's samples and a study's scores as curves, for plots and MLflow."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from islands import Sample
from tuning.execution.worker import trace_of

if TYPE_CHECKING:
    from experiments.storage.trials import Trials

Curve = list[tuple[int, float]]

_SCORE_POINTS = 100


def search_curves(samples: Sequence[Sample]) -> dict[str, Curve]:
    """Over all islands, by generation. Islands without a feasible solution have no values."""
    curves: dict[str, Curve] = defaultdict(list)
    for generation, group in groupby(samples, key=lambda sample: sample.generation):
        [moment] = trace_of(islands := list(group))
        points = {name: getattr(moment, name) for name in ("diversity", "best", "mean", "worst")}
        if any(island.violation for island in islands) or "violation" in curves:
            points["violation"] = min(island.violation for island in islands)
        if (merged := islands[0].merged_hypervolume) is not None:
            points["hypervolume"] = merged
        for name, value in points.items():
            if not math.isnan(value):
                curves[name].append((generation, value))
    return dict(curves)


def score_curves(trials: "Trials") -> dict[str, Curve]:
    """The scores, and the best so far, of evenly spaced trials."""
    curves = {}
    for name, values in (("score", trials.score), ("best_score", trials.best_so_far)):
        known = np.flatnonzero(np.isfinite(values))
        positions = np.linspace(0, len(known) - 1, min(len(known), _SCORE_POINTS)).astype(int)
        curves[name] = [(int(trials.number[n]), float(values[n])) for n in known[positions]]
    return curves
