"""A search's samples as curves, for plots and MLflow."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from islands import Sample
from tuning.execution.worker import moments

Curve = list[tuple[int, float]]


def search_curves(samples: Sequence[Sample]) -> dict[str, Curve]:
    """Over all islands, by generation. Islands without a feasible solution have no values."""
    curves: dict[str, Curve] = defaultdict(list)
    for generation, group in groupby(samples, key=lambda sample: sample.generation):
        [moment] = moments(islands := list(group))
        points = {name: getattr(moment, name) for name in ("diversity", "best", "mean", "worst")}
        if any(island.violation for island in islands) or "violation" in curves:
            points["violation"] = min(island.violation for island in islands)
        if (merged := islands[0].merged_hypervolume) is not None:
            points["hypervolume"] = merged
        for name, value in points.items():
            if not math.isnan(value):
                curves[name].append((generation, value))
    return dict(curves)
