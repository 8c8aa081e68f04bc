"""The whole formulation. A large instance that needs no rule gets the engine's fastest moves."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from problems.population import Array
from problems.routing.memetic import rules
from problems.routing.memetic.algorithm import DIVIDED_FROM
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import Scalars, depots_with, renumber_depots, stops_at
from problems.routing.metric import MappedMetric, Metric
from problems.routing.tolerances import with_slack
from problems.vrp.formulation.layers import Layers
from problems.vrp.formulation.rules import rules_of
from problems.vrp.formulation.scales import with_scales
from problems.vrp.formulation.tables import first_breaks, visits_and_tables
from problems.vrp.instance import VrpInstance
from problems.vrp.ranking import weights_of
from problems.vrp.starts import reloads_of, starts_of

_COSTS = (
    "fixed_cost",
    "service_cost",
    "time_cost",
    "compartments",
    "compartment_unit",
    "max_stops",
)
_LIMITS = ("max_duration", "max_driving", "max_work", "space")


@lru_cache(maxsize=16)  # The islands and runs on a worker share it.
def formulation_of(instance: VrpInstance) -> Formulation:
    bits, layers = rules_of(instance), Layers(instance)
    visits, tables = visits_and_tables(instance)
    depots = _depots(instance, layers, bits)
    bits |= rules.SKILLS * (not tables.serves.all()) | rules.OWN_COSTS * bool(
        depots["cost_layer"].any()
    )
    stops, origins = _stops(instance, visits), visits["location"].copy()
    ends = (instance.end_of(instance.fleet[kind], depot) for kind, depot in starts_of(instance))
    targets = origins.copy()
    targets[-len(depots) :] = [end.place if end else -1 for end in ends]
    shifts = np.full(int(min(sum(kind.count for kind in instance.fleet), len(stops))), math.inf)
    is_large = len(stops) >= DIVIDED_FROM
    if (
        bits == rules.VEHICLE_TYPES
        and is_large
        and _is_plain(instance, stops, depots, origins, targets)
    ):
        return _plain(stops, depots, shifts, layers.metrics[0], origins)

    metrics = [MappedMetric.onto(each, origins, targets) for each in layers.metrics]
    has_matrix = any(each.matrix is not None for each in layers.metrics)
    is_rounded = instance.rounding != "none" and not stops["service"].all()
    scalars = Scalars(
        rules=bits,
        has_shortcuts=bool(bits & rules.WINDOWS) and (has_matrix or is_rounded),
        balance=instance.balance,
    )
    return with_scales(
        Formulation(
            scalars, stops, depots, shifts, metrics[0], None, (*metrics[1:],), visits, tables
        )
    )


def _stops(instance: VrpInstance, visits: Array) -> Array:
    stops, numbers = instance.stops, np.arange(len(instance.stops))
    partners = np.array([n if s.partner is None else s.partner for n, s in enumerate(stops)])
    is_job = np.array([stop.partner is None or stop.is_origin for stop in stops])
    weights = np.array(weights_of(instance), np.float64)
    return stops_at(
        numbers,
        partner=partners,
        is_job=is_job,
        weight=is_job * (weights + weights[partners] * (partners != numbers)),
        load=[instance.bulk(stop) for stop in stops],
        **{name: visits[name][: len(stops)] for name in ("service", "earliest", "latest")},
    )


def _depots(instance: VrpInstance, layers: Layers, bits: int) -> Array:
    starts, firsts = starts_of(instance), first_breaks(instance)
    depots, ends = depots_with(len(starts)), dict[tuple[int, str | None], int]()
    travels = [layers.travel_of(kind, bool(bits & rules.WINDOWS)) for kind in instance.fleet]
    for row, (number, start) in enumerate(starts):
        kind, home = instance.fleet[number], instance.depots[start]
        end, hours = instance.end_of(kind, start), instance.hours_of(kind, start)
        fields = travels[number]._asdict() | {name: getattr(kind, name) for name in _COSTS}
        fields |= {name: with_slack(float(getattr(kind, name))) for name in _LIMITS}
        fields |= {
            "row": row,
            "fleet": number,
            "facility": start,
            "ends": ends.setdefault((start, end.id if end else None), len(ends)),
            "vehicles": kind.count,
            "vehicle_capacity": with_slack(float(kind.capacities[0])),
            "cost": home.cost,
            "capacity": with_slack(float(home.capacity)),
            "opening": hours.earliest,
            "closing": with_slack(float(hours.latest)),
            "max_distance": with_slack(float(fields["max_distance"])),
            "max_reloads": kind.max_reloads if instance.reloads_of(kind, start) else 0,
            "first_break": firsts[number],
            "breaks": len(kind.breaks),
        }
        for name, value in fields.items():
            depots[name][row] = value
    renumber_depots(depots)
    return depots


def _is_plain(
    instance: VrpInstance, stops: Array, depots: Array, origins: Array, targets: Array
) -> bool:
    """Whether vehicles are alike, return, and can each take any stop alone, and enough in all."""
    kind, loads = instance.fleet[0], stops["load"]
    is_simple = len(instance.fleet) == 1 and kind.distance_cost == 1 and kind.max_stops == math.inf
    is_simple &= not (instance.allows_unserved or instance.rounds_costs or reloads_of(instance))
    fits = loads.max() <= kind.capacities[0] and math.fsum(loads) <= depots["capacity"].sum()
    return bool(is_simple and fits and (origins == targets).all() and origins.min() >= 0)


def _plain(
    stops: Array, depots: Array, shifts: Array, metric: Metric, places: Array
) -> Formulation:
    matrix = None if metric.matrix is None else metric.between(places, places)
    fields = {name: depots[name] for name in ("cost", "capacity", "vehicle_capacity")}
    return Formulation(
        Scalars(route_cost=depots["fixed_cost"][0]),
        stops,
        depots_with(len(depots), **fields),
        shifts,
        replace(metric, points=metric.points[places], matrix=matrix),
    )
