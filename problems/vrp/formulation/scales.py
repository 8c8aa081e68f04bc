"""The sizes by which the search measures its penalties, from a sample of the legs."""

import math
from dataclasses import replace

import numpy as np

from problems.population import Array
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.rules import DURATIONS, PRIZES, WINDOWS
from problems.routing.memetic.tables import Tables

_SAMPLE, _RANK = 64, 8
"""So many stops are sampled. The leg to the neighbour of this rank counts as typical."""
_DEAR_VEHICLE = 20
"""A vehicle that costs so many typical legs is worth a phase that only tries to save it."""


def with_scales(formulation: Formulation) -> Formulation:
    stops, depots, visits = formulation.stops, formulation.depots, formulation.visits
    sample, places = np.linspace(0, len(stops) - 1, _SAMPLE).astype(int), np.arange(len(visits))
    legs = formulation.layers_between(sample, places)
    typical = np.median(np.sort(legs[:, :, : len(stops)])[:, :, :_RANK][:, :, -1], axis=1)
    metrics = [getattr(m, "base", m) for m in (formulation.costs, *formulation.other_layers)]
    back = formulation.layers_between(places, sample[:1]).max(axis=(1, 2))
    longest = np.array(
        [
            2 * max(near.max(), far) if metric.matrix is None else metric.matrix.max()
            for metric, near, far in zip(metrics, legs, back, strict=True)
        ]
    )

    def cost_of(lengths: Array) -> Array:
        times = lengths[depots["time_layer"]] * depots["pace"]
        costs: Array = depots["distance_cost"] * lengths[depots["cost_layer"]]
        costs += (depots["driving_cost"] + depots["time_cost"]) * times
        return costs

    service = (visits["service"] + visits["setup"]).max()
    day = 0.0
    if formulation.has(DURATIONS):
        day = _latest_opening(formulation.tables, visits) - depots["opening"].min()
        day = max(day, 0.0) + formulation.tables.breaks["service"].sum() + 2 * service
        day += 4 * (longest[depots["time_layer"]] * depots["pace"]).max()
    job_cost = 6 * cost_of(longest) + depots["fixed_cost"] + depots["cost"]
    job_cost += 2 * service * depots["service_cost"]
    job_cost += day * (depots["time_cost"] + formulation.scalars.balance)
    is_dear = depots["fixed_cost"].min() > _DEAR_VEHICLE * cost_of(typical).mean()
    leg_time = (typical[depots["time_layer"]] * depots["pace"]).mean()
    products = formulation.tables.dimensions[formulation.tables.dimensions["is_product"] > 0]
    scalars = formulation.scalars._replace(
        max_job_cost=float(job_cost.max() + visits["prize"].max()) or 1.0,
        time_unit=float(leg_time + math.fsum(stops["service"]) / len(stops)) or 1.0,
        distance_unit=float(typical[depots["distance_layer"]].mean()) or 1.0,
        space_unit=float(products["unit"].mean()) if len(products) else 1.0,
        reduces_fleet=bool(is_dear and formulation.has(WINDOWS) and not formulation.has(PRIZES)),
    )
    return replace(formulation, scalars=scalars)


def _latest_opening(tables: Tables, visits: Array) -> float:
    """No vehicle waits after this time."""
    return float(max(tables.windows[:, 0].max(), visits["release"].max()))
