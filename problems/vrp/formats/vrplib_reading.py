"""What `skerry inspect` shows of a VRPLIB or Solomon file."""

import math
from collections.abc import Iterable, Iterator

from problems.parsing.line_reader import show
from problems.reading import Reading
from problems.vrp.instance import ALWAYS, VrpInstance

_VEHICLE_FIELDS = {
    "fixed_cost": ("fixed cost", 0),
    "distance_cost": ("cost per distance", 1),
    "max_duration": ("longest duration", math.inf),
    "max_distance": ("longest distance", math.inf),
    "max_work": ("most travel and service", math.inf),
    "max_reloads": ("most reloads", math.inf),
}
"""Each has its title, and the value at which it is not shown."""


def reading_of(instance: VrpInstance) -> Reading:
    vehicles = sum(kind.count for kind in instance.fleet)
    totals = {
        "stops": f"{len(instance.stops):,}",
        "depots": f"{len(instance.depots):,}",
        "vehicles": f"{int(vehicles):,}" if math.isfinite(vehicles) else "any number",
        "vehicle types": f"{len(instance.fleet):,}",
        **dict(_loads(instance)),
        **dict(_rules(instance)),
        "rounding": instance.rounding,
    }
    return Reading(totals=totals)


def _loads(instance: VrpInstance) -> Iterator[tuple[str, str]]:
    for load, name in enumerate(instance.loads):
        which = f" for {name}" * (len(instance.loads) > 1)
        delivered = math.fsum(stop.delivery[load] for stop in instance.stops)
        yield f"total {name}", show(delivered)
        if collected := math.fsum(stop.pickup[load] for stop in instance.stops):
            yield f"total pickups{which}", show(collected)
        if 0 < (largest := max(kind.capacities[load] for kind in instance.fleet)) < math.inf:
            yield f"vehicle capacity{which}", _span(k.capacities[load] for k in instance.fleet)
            yield f"full vehicle loads{which}", f"{max(delivered, collected) / largest:,.2f}"


def _rules(instance: VrpInstance) -> Iterator[tuple[str, str]]:
    stops, fleet = instance.stops, instance.fleet
    counts = {
        "stops with a time window": sum(stop.windows != ALWAYS for stop in stops),
        "stops with a service time": sum(stop.service > 0 for stop in stops),
        "stops with a release time": sum(stop.release > 0 for stop in stops),
        "stops for some vehicles only": sum(stop.vehicles is not None for stop in stops),
        "optional stops": sum(stop.prize is not None for stop in stops),
        "backhauls": sum(stop.is_backhaul for stop in stops),
        "types that may reload": sum(bool(kind.reload_depots) for kind in fleet),
        "types that do not return": sum(not kind.returns for kind in fleet),
    }
    yield from ((title, f"{count:,}") for title, count in counts.items() if count)
    for name, (title, default) in _VEHICLE_FIELDS.items():
        if (values := {getattr(kind, name) for kind in fleet}) != {default}:
            yield title, _span(values)


def _span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(show, (ordered[0], ordered[-1]))))
