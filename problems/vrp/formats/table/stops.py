"""The stops of a table: what each receives and gives, and the requests that pair them."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from problems.parsing.line_reader import show
from problems.routing.spreadsheets.columns import DELIVERY, PICKUP
from problems.routing.spreadsheets.table import TableRecord
from problems.vrp.formats.table.cells import listed_ids, names_in, optional, unknown_id
from problems.vrp.formats.table.columns import BACKHAUL
from problems.vrp.formats.table.day import DayTable
from problems.vrp.formats.table.load_columns import DEMAND, load_name
from problems.vrp.instance import VrpStop

MAX_PRIORITY = 1000

Amounts = dict[str, list[float]]
"""A row's number for each load, under DEMAND, DELIVERY and PICKUP."""


def read_stops(table: DayTable, types: Collection[str]) -> list[VrpStop]:
    """`types` are the ids in the fleet."""
    _refuse_loads_at_depots(table)
    amounts = {record: _amounts(table, record) for record in table.stops}
    pairs = _pairs(table, amounts)
    paired = {record for pair in pairs for record in pair}
    first, allowed = len(table.order) - len(table.stops), dict[str, frozenset[str] | None]()
    stops = []
    for place, record in enumerate(table.stops, start=first):
        if (cell := record.cell("vehicles")) not in allowed:
            allowed[cell] = _vehicles(record, types)
        stop = VrpStop(
            id=table.ids[record],
            place=place,
            delivery=(),
            pickup=(),
            service=table.service[record],
            setup=optional(record, "setup", 0.0, TableRecord.duration),
            windows=table.windows_of(record),
            release=table.windows[record].get("release", 0.0),
            skills=skills_of(record),
            vehicles=allowed[cell],
            prize=record.amount("prize") if record.cell("prize") else None,
            priority=_priority(record),
            remarks=table.remarks(record),
        )
        stops.append(stop if record in paired else _plain(table, record, stop, amounts[record]))
    numbers = {record: number for number, record in enumerate(table.stops)}
    for origin, target in pairs:
        load = _load_of_request(origin, target, amounts)
        one, two, nothing = numbers[origin], numbers[target], (0.0,) * len(load)
        stops[one] = replace(stops[one], delivery=nothing, pickup=load, partner=two, is_origin=True)
        stops[two] = replace(stops[two], delivery=load, pickup=nothing, partner=one)
        stops[one], stops[two] = _valued_once(stops[one], stops[two], origin, target)
    return stops


def skills_of(record: TableRecord) -> frozenset[str]:
    cell = record.cell("skills")
    return frozenset(names_in(cell.casefold())) - {"-", "none"} if cell else frozenset()


def _vehicles(record: TableRecord, types: Collection[str]) -> frozenset[str] | None:
    names = listed_ids(record.cell("vehicles"), types) if record.cell("vehicles") else []
    if not names or (names[0] not in types and names[0].casefold() in ("any", "all")):
        return None
    for name in (name for name in names if name not in types):
        record.refuse("vehicles", f"List ids of the fleet. {unknown_id('vehicle', name, types)}")
    return frozenset(names)


def _priority(record: TableRecord) -> int:
    if not (cell := record.cell("priority")):
        return 0
    priority = record.count("priority") if cell[0].isdigit() else math.inf
    if priority > MAX_PRIORITY:
        record.refuse("priority", f"Write 0 to {MAX_PRIORITY}. A higher one is served first.")
    return int(priority) if priority <= MAX_PRIORITY else 0


def _amounts(table: DayTable, record: TableRecord) -> Amounts:
    loads = table.dimensions.each
    amounts = {role: [0.0] * len(loads) for role in (DEMAND, DELIVERY, PICKUP)}
    product = load_name(record.cell("product"))
    for number, load in enumerate(loads):
        for column in load.columns:
            if column.table is not record.table or not record.cell(column.key):
                continue
            if load.is_by_row and load.name != product:
                if not product and record.number(column.key):
                    record.refuse("product", "Name the product of this load.")
                continue
            is_signed = column.role == DEMAND and record.cell("request")
            read = record.number if is_signed else record.amount
            amounts[column.role][number] = read(column.key)
    return amounts


def _refuse_loads_at_depots(table: DayTable) -> None:
    for record in table.depots:
        for column in (column for load in table.dimensions.each for column in load.columns):
            if column.table is record.table and optional(record, column.key, 0):
                record.refuse(column.key, "A depot has none: empty it, or use the column capacity.")


def _plain(table: DayTable, record: TableRecord, stop: VrpStop, amounts: Amounts) -> VrpStop:
    kind = table.kinds[record]
    role = PICKUP if kind in (PICKUP, BACKHAUL) else DELIVERY
    if any(amount < 0 for amount in amounts[DEMAND]):
        record.add_error("the demand is negative", "For a pickup, write that in the column kind.")
    if any(a > 0 and b > 0 and a != b for a, b in zip(amounts[DEMAND], amounts[role], strict=True)):
        record.add_error(f"the demand and the {role} differ", "They mean the same here: keep one.")
    own = amounts | {role: list(map(max, amounts[DEMAND], amounts[role]))}
    delivery, pickup = tuple(own[DELIVERY]), tuple(own[PICKUP])
    only_gives = (role == PICKUP or any(pickup)) and not any(delivery)
    is_last = only_gives and table.options.backhauls in ("last", "strict")
    return replace(stop, delivery=delivery, pickup=pickup, is_backhaul=kind == BACKHAUL or is_last)


def _pairs(
    table: DayTable, amounts: dict[TableRecord, Amounts]
) -> list[tuple[TableRecord, TableRecord]]:
    """Under a header such as "order", a name that pairs no pickup with a delivery is no request."""
    requests = defaultdict[str, list[TableRecord]](list)
    for record in (record for record in table.stops if record.cell("request")):
        requests[record.text("request")].append(record)
    pairs = []
    for name, records in requests.items():
        sides = [_side(table.kinds[record], amounts[record]) for record in records]
        if sorted(sides) == [DELIVERY, PICKUP]:
            pairs.append((records[sides.index(PICKUP)], records[sides.index(DELIVERY)]))
        elif "request" not in records[0].table.likely or {PICKUP, DELIVERY} <= set(sides):
            counts = f"{sides.count(PICKUP)} pickups and {sides.count(DELIVERY)} deliveries"
            records[-1].add_error(
                f'the request "{name}" has {counts}',
                "Give it one row of the kind pickup and one of the kind delivery. For a plain "
                "stop, leave the request empty.",
            )
    if not pairs and "request" in table.table.likely:
        table.table.columns.pop("request", None)
    return pairs


def _side(kind: str, amounts: Amounts) -> str:
    """Without a kind, the amounts may show which end of its request a row is."""
    if kind in (PICKUP, DELIVERY, BACKHAUL):
        return kind
    if any(amounts[DELIVERY]) or min(amounts[DEMAND]) < 0:
        return DELIVERY
    return PICKUP if any(amounts[PICKUP]) or any(amounts[DEMAND]) else ""


def _load_of_request(
    origin: TableRecord, target: TableRecord, amounts: dict[TableRecord, Amounts]
) -> tuple[float, ...]:
    """Either row may state it. The delivery's demand may be negative."""
    one, two = amounts[origin], amounts[target]
    if any(amount < 0 for amount in one[DEMAND]):
        origin.add_error("the demand of a pickup is negative", "Make it 0 or more.")
    for record, stray in ((origin, one[DELIVERY]), (target, two[PICKUP])):
        if any(amount > 0 for amount in stray):
            what = "this end of a request has a load in the other direction"
            record.add_error(what, "Give that load a row of its own.")
    loads = []
    for stated in zip(one[DEMAND], one[PICKUP], map(abs, two[DEMAND]), two[DELIVERY], strict=True):
        loads.append(first := next((amount for amount in stated if amount > 0), 0.0))
        if any(amount > 0 and amount != first for amount in stated):
            what = f"the load differs from that of its pickup, which is {show(first)}"
            target.add_error(what, "Write the same, or nothing.")
    return tuple(loads)


def _valued_once(
    one: VrpStop, two: VrpStop, origin: TableRecord, target: TableRecord
) -> tuple[VrpStop, VrpStop]:
    """A request has one priority, and one prize, which its pickup holds."""
    one, two = replace(one, priority=max(one.priority, two.priority)), replace(two, priority=0)
    if one.prize is None and two.prize is None:
        return one, two
    is_repeated = one.prize == two.prize
    if is_repeated and one.prize and origin.row != target.row:
        origin.table.add_note("a prize that stands in both rows of a request counts for each.")
    in_one_cell = origin.row == target.row and origin.table.columns.get(
        "prize"
    ) == target.table.columns.get("prize")
    prize = (one.prize or 0.0) + (0.0 if in_one_cell else two.prize or 0.0)
    return replace(one, prize=prize), replace(two, prize=0.0)
