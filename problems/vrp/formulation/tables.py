"""The engine's visits and tables. Its places are the stops, the reloads, and then the starts."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from problems.population import Array
from problems.routing.memetic.model import make_exact
from problems.routing.memetic.tables import (
    BREAK,
    DELIVERY,
    DIMENSION,
    PICKUP,
    REQUEST,
    VISIT,
    Tables,
)
from problems.routing.tolerances import with_slack
from problems.vrp.instance import ALWAYS, VrpInstance, Window
from problems.vrp.starts import Reload, reloads_of, starts_of


def visits_and_tables(instance: VrpInstance) -> tuple[Array, Tables]:
    stops, starts, reloads = instance.stops, starts_of(instance), reloads_of(instance)
    depots = [instance.depots[each.depot] for each in reloads]
    depots += (instance.depots[each.depot] for each in starts)
    visits, count = np.zeros(len(stops) + len(depots), VISIT), len(stops)
    visits["row"] = np.arange(len(visits)).clip(max=count)
    places = [stop.place for stop in stops] + [depot.place for depot in depots]
    visits["location"] = [-1 if place is None else place for place in places]
    for name in ("service", "setup", "release", "is_backhaul"):
        visits[name][:count] = [getattr(stop, name) for stop in stops]
    visits["service"][count:][: len(reloads)] = [each.time for each in reloads]
    for number, stop in enumerate(stops):
        job = number if stop.partner is None or stop.is_origin else stop.partner
        visits["prize"][job] += stop.prize or 0.0
    visits["group"][:count], serves = _access(instance)

    rests = [rest for kind in instance.fleet for rest in kind.breaks]
    breaks = np.zeros(len(rests), BREAK)
    breaks["service"], breaks["is_optional"] = (
        [r.length for r in rests],
        [not r.always for r in rests],
    )
    windows: list[Window] = []
    hours = [(depot.window,) for depot in depots[: len(reloads)]] + [ALWAYS] * len(starts)
    _add_windows(visits, [*(stop.windows for stop in stops), *hours], windows)
    _add_windows(breaks, [rest.windows for rest in rests], windows)
    unlimited = (math.inf,) * len(instance.loads)
    break_loads = [rest.max_load or unlimited for rest in rests] * any(r.max_load for r in rests)

    amounts, kinds = _amounts(instance), [instance.fleet[start.vehicle_type] for start in starts]
    dimensions = np.zeros(len(instance.loads), DIMENSION)
    dimensions["is_product"][list(instance.products)] = 1
    sizes = abs(amounts).sum(axis=2)
    dimensions["unit"] = [math.fsum(own) / (np.count_nonzero(own) or 1) or 1.0 for own in sizes.T]
    allowed = np.zeros((len(starts), len(reloads)), bool)
    for row, (kind, start) in enumerate(zip(kinds, starts, strict=True)):
        for depot in instance.reloads_of(kind, start.depot):
            allowed[row, reloads.index(Reload(depot, kind.reload_time))] = True
    return visits, Tables(
        dimensions=dimensions,
        amounts=amounts,
        capacities=with_slack(np.array([kind.capacities for kind in kinds], np.float64)),
        serves=np.ascontiguousarray(serves[:, [start.vehicle_type for start in starts]]),
        reloads=allowed,
        windows=np.array([(opens, with_slack(closes)) for opens, closes in windows], np.float64),
        breaks=breaks,
        break_loads=with_slack(np.array(break_loads, np.float64).reshape(-1, len(unlimited))),
    )


def first_breaks(instance: VrpInstance) -> list[int]:
    """For each vehicle type, where its breaks start in the table."""
    return list(accumulate((len(kind.breaks) for kind in instance.fleet), initial=0))


def _add_windows(records: Array, own: Sequence[Sequence[Window]], windows: list[Window]) -> None:
    counts = np.array([len(each) for each in own], np.int64)
    records["last_window"] = len(windows) + counts.cumsum() - 1
    records["first_window"] = records["last_window"] - counts + 1
    records["earliest"] = [each[0].earliest for each in own]
    records["latest"] = [with_slack(each[-1].latest) for each in own]
    windows += (window for each in own for window in each)


def _access(instance: VrpInstance) -> tuple[list[int], Array]:
    """The group of each stop, and for each group and vehicle type whether it may serve that."""
    examples = {(stop.skills, stop.vehicles): stop for stop in instance.stops}
    numbers = {needs: number for number, needs in enumerate(examples)}
    serves = [[kind.may_serve(stop) for kind in instance.fleet] for stop in examples.values()]
    return [numbers[stop.skills, stop.vehicles] for stop in instance.stops], np.array(serves)


def _amounts(instance: VrpInstance) -> Array:
    """A row for each stop, and an empty one."""
    stops = instance.stops
    amounts = np.zeros((len(stops) + 1, len(instance.loads), 3))
    amounts[:-1, :, DELIVERY] = [stop.delivery for stop in stops]
    amounts[:-1, :, PICKUP] = [stop.pickup for stop in stops]
    paired = np.flatnonzero([stop.partner is not None for stop in stops])
    amounts[paired, :, REQUEST] = amounts[paired, :, PICKUP] - amounts[paired, :, DELIVERY]
    amounts[paired, :, :REQUEST] = 0
    for dimension in range(len(instance.loads)):
        make_exact(amounts[:, dimension])
    return amounts
