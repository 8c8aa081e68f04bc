"""What `inspect` adds up for a day, and notes on rules that can have no effect or never be met."""

import math
from collections.abc import Iterator, Sequence

from problems.routing.spreadsheets.errors import format_ids
from problems.routing.spreadsheets.summary import amount_text
from problems.vrp.formats.table.day import DayTable
from problems.vrp.instance import VehicleType, VrpStop


def summarise(table: DayTable, stops: Sequence[VrpStop], fleet: Sequence[VehicleType]) -> None:
    """The numbers may be NaN, since the tables may have errors."""
    count, summary = sum(kind.count for kind in fleet), table.summary
    if requests := sum(stop.is_origin for stop in stops):
        summary["paired requests"] = f"{requests:,}"
    summary["vehicle types"] = f"{len(fleet):,}"
    summary["vehicles"] = "no limit" if count == math.inf else f"{count:,.0f}"
    totals = []
    for number, load in enumerate(table.dimensions.each):
        name = load.name or "load"
        delivered = math.fsum(stop.delivery[number] for stop in stops if stop.partner is None)
        collected = math.fsum(stop.pickup[number] for stop in stops)
        totals.append(delivered + collected)
        for words, total in (("to deliver", delivered), ("to pick up", collected)):
            if total > 0:
                summary[f"{name} {words}"] = amount_text(total, load.unit)
        room = sum(kind.count * kind.capacities[number] for kind in fleet)
        if room < math.inf and not load.is_product:
            summary[f"fleet's capacity for {name}"] = amount_text(room, load.unit)
        if totals[-1] > 0 and fleet and all(kind.capacities[number] == math.inf for kind in fleet):
            table.table.add_note(
                f'"{load.columns[0].title}" limits nothing, since no vehicle has a capacity for '
                f"it. Give the fleet a column capacity{f'_{load.name}' * bool(load.name)}, or set "
                "the option vehicle_capacity."
            )
    if (space := sum(kind.count * kind.space for kind in fleet)) < math.inf and fleet:
        unit = next(load.unit for load in table.dimensions.each if load.is_product)
        summary["fleet's capacity for products"] = amount_text(space, unit)
    loads = table.dimensions.each
    shared = [t for t, load in zip(totals, loads, strict=True) if load.is_product]
    table.count_load(math.fsum(shared) if loads[0].is_product else totals[0])
    for note in _notes(table, stops, fleet):
        table.table.add_note(note)


def _notes(
    table: DayTable, stops: Sequence[VrpStop], fleet: Sequence[VehicleType]
) -> Iterator[str]:
    options = table.options
    if lacking := missing_skills(stops, fleet):
        yield f"some stops need skills that no vehicle has: {format_ids(sorted(lacking))}."
    if any(stop.priority for stop in stops) and options.unserved != "allow":
        yield "priorities count only with the option unserved=allow. Without it, all stops are due."
    if options.backhauls in ("last", "strict") and not any(stop.is_backhaul for stop in stops):
        yield "the option backhauls changes nothing, since no plain stop only gives a load."
    if table.clock and 0 < (options.max_duration or 0) <= 24:
        yield f"the option max_duration is {options.max_duration:g} minutes. For hours, add an h."
    products = [load.name for load in table.dimensions.each if load.is_product]
    is_stated = any(kind.compartments < math.inf or kind.compartment_unit for kind in fleet)
    if products and not (is_stated or options.products):
        yield f"these are read as products that share a vehicle's capacity: {format_ids(products)}."


def missing_skills(stops: Sequence[VrpStop], fleet: Sequence[VehicleType]) -> set[str]:
    had = {skill for kind in fleet for skill in kind.skills}
    return {skill for stop in stops for skill in stop.skills} - had
