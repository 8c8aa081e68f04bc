"""Li & Lim's and Sartori & Buriol's formats, which share their table of nodes."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from problems.parsing.decoding import read_text
from problems.parsing.line_reader import STARTS_WITH_A_NUMBER, LineReader, show
from problems.population import Array
from problems.routing.limits import MAX_MATRIX_STOPS
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile
from problems.routing.travel import EARTH_RADIUS, Atlas

_COLUMNS = "id, x, y, demand, earliest, latest, service time, pickup id, delivery id"
_LAYOUT = (
    "Li & Lim's format has a line of vehicles, capacity and speed, then a line per node. "
    "Sartori & Buriol's has lines of KEY: value, NODES and a line per node, then EDGES and "
    f"a matrix. A node's line holds: {_COLUMNS}."
)
_DESCRIPTIVE_KEYS = {"NAME", "LOCATION", "COMMENT", "DISTRIBUTION", "DEPOT", "TIME-WINDOW"}
_FIRST_LINE = re.compile(
    rf"{STARTS_WITH_A_NUMBER.pattern}|(NAME|TYPE|SIZE|CAPACITY|ROUTE-TIME)\s*:", re.IGNORECASE
)


class _Node(NamedTuple):
    line: int
    id: str
    x: float
    y: float
    demand: float
    earliest: float
    latest: float
    service: float
    pickup: str
    delivery: str


def read_pickup_delivery(path: Path, max_stops: int = MAX_MATRIX_STOPS) -> PickupDeliveryFile:
    """Read either format, and refuse a file whose requests do not pair up or do not fit.

    `max_stops` applies to Li & Lim's format, which has no matrix.
    """
    lines = LineReader(path, read_text(path), _LAYOUT)
    lines.skip_title(_FIRST_LINE)
    return _read_sartori_buriol(lines) if ":" in lines.peek() else _read_li_lim(lines, max_stops)


def format_li_lim(file: PickupDeliveryFile) -> str:
    """The text of a file without a matrix. An unlimited fleet becomes a vehicle per request."""
    links = np.zeros((len(file.ids), 2))
    for pickup, delivery in file.pairs:
        links[pickup, 1], links[delivery, 0] = int(file.ids[delivery]), int(file.ids[pickup])
    ids = [int(name) for name in file.ids]
    columns = (ids, file.points, file.demands, file.earliest, file.latest, file.service, links)
    rows = [(file.vehicles or len(file.pairs), file.capacity, 1), *np.column_stack(columns)]
    # Adding 0 keeps an empty delivery from being written as -0.
    return "".join("\t".join(show(value + 0) for value in row) + "\n" for row in rows)


def _read_li_lim(lines: LineReader, max_stops: int) -> PickupDeliveryFile:
    what = "the vehicles, the capacity and the speed"
    first = lines.take(what)
    speed = lines.parse(first, what, widths=(3,))[2]
    vehicles = lines.count("the number of vehicles", first.split()[0], most=10**9)
    capacity = lines.amount("the vehicle capacity", first.split()[1])
    nodes = [_read_node(lines, "the depot")]
    while lines.peek() or len(nodes) == 1:
        nodes.append(_read_node(lines, "a node"))
        if len(nodes) > max_stops + 1:
            raise lines.error(f"there are over {max_stops:,} stops. Split the instance.")
    file = _build_file(lines, nodes, capacity, vehicles)
    if speed in (0, 1):  # Published files use both values for a speed of 1.
        return file
    note = f"The speed {show(speed)} is ignored: travel time equals distance."
    return replace(file, notes=(*file.notes, note))


def _read_sartori_buriol(lines: LineReader) -> PickupDeliveryFile:
    header, notes = _read_header(lines)
    size = int(header["SIZE"])
    nodes = []
    for index in range(size):
        nodes.append(_read_node(lines, f"node {index} of SIZE {size}"))
        if nodes[-1].id != str(index):
            raise lines.error(
                f"node {nodes[-1].id} stands where node {index} belongs. "
                "Number the nodes from 0, in the order of the matrix."
            )
    file = _build_file(lines, nodes, header["CAPACITY"], vehicles=None)
    if (found := lines.take("EDGES")).upper() != "EDGES":
        raise lines.unexpected(f"EDGES after the {size} nodes that SIZE gives", found)
    matrix = np.array([_read_times(lines, index, size) for index in range(size)])
    if (found := lines.take("EOF")).upper() != "EOF":
        raise lines.unexpected(f"EOF after the {size} rows of the matrix", found)
    lines.expect_end("EOF")
    if (horizon := header.get("ROUTE-TIME", nodes[DEPOT].latest)) != nodes[DEPOT].latest:
        notes.append(
            f"ROUTE-TIME {show(horizon)} is ignored: "
            f"the depot's own line closes it at {show(nodes[DEPOT].latest)}."
        )
    radius = EARTH_RADIUS["km"] if abs(file.points[:, 0]).max() < 90 else None
    atlas = Atlas(distances=matrix, radius=radius, latitude_first=radius is not None)
    return replace(file, atlas=atlas, notes=(*file.notes, *notes))


def _read_header(lines: LineReader) -> tuple[dict[str, float], list[str]]:
    header: dict[str, float] = {}
    notes = []
    while (line := lines.take("NODES")).upper() != "NODES":
        key, colon, value = (part.strip() for part in line.partition(":"))
        key = key.upper()
        if not colon:
            raise lines.unexpected("KEY: value, or NODES", line)
        if key in header:
            raise lines.error(f"{key} is given twice. Remove one.")
        if key == "SIZE":
            header[key] = lines.count(key, value, most=MAX_MATRIX_STOPS + 1)
        elif key in ("CAPACITY", "ROUTE-TIME"):
            header[key] = lines.amount(key, value)
        elif key == "TYPE":
            if value.upper() != "PDPTW":
                raise lines.unexpected("a pickup-and-delivery file, of TYPE PDPTW", value)
        elif key not in _DESCRIPTIVE_KEYS:
            notes.append(f"{key}, on line {lines.number}, is ignored.")
    for key in ("SIZE", "CAPACITY"):
        if key not in header:
            raise lines.error(f'there is no {key} before NODES. Add a line "{key}: number".')
    return header, notes


def _read_times(lines: LineReader, origin: int, size: int) -> Array:
    times = np.array(lines.numbers(f"the {size} travel times from node {origin}", widths=(size,)))
    if times.min() < 0:
        raise lines.error(
            f"the travel time from node {origin} to node {times.argmin()} is "
            f"{show(times.min())}. Make it 0 or more."
        )
    return times


def _read_node(lines: LineReader, what: str) -> _Node:
    name, x, y, demand, earliest, latest, service, *links = lines.numbers(what, widths=(9,))
    for number in (name, *links):
        if number < 0 or not number.is_integer():
            raise lines.error(f"{show(number)} is not an id. Use whole numbers from 0.")
    node_id, pickup, delivery = (str(int(number)) for number in (name, *links))
    if earliest > latest:
        raise lines.error(
            f"the window of node {node_id} opens at {show(earliest)}, after it closes at "
            f"{show(latest)}. Put the earliest time first."
        )
    if service < 0:
        raise lines.error(
            f"the service time of node {node_id} is {show(service)}. Make it 0 or more."
        )
    return _Node(lines.number, node_id, x, y, demand, earliest, latest, service, pickup, delivery)


def _build_file(
    lines: LineReader, nodes: list[_Node], capacity: float, vehicles: int | None
) -> PickupDeliveryFile:
    depot = nodes[DEPOT]
    if (depot.id, depot.demand, depot.pickup, depot.delivery) != ("0", 0, "0", "0"):
        message = "the first node is the depot. Give it 0 as its id, demand, pickup and delivery."
        raise lines.error(message, depot.line)
    if len(nodes) == 1:
        raise lines.error("there is only the depot. Add a pickup and its delivery.", depot.line)
    index_by_id: dict[str, int] = {}
    for index, node in enumerate(nodes):
        if (first := index_by_id.setdefault(node.id, index)) != index:
            message = f"id {node.id} is already used on line {nodes[first].line}. Change one."
            raise lines.error(message, node.line)
    pairs = []
    for index, node in enumerate(nodes[1:], start=1):
        partner = _partner(lines, node, nodes, index_by_id)
        if node.pickup == "0":
            _check_load(lines, node, nodes[partner], capacity)
            pairs.append((index, partner))
    ignored = f"The depot's service time {show(depot.service)} is ignored."
    return PickupDeliveryFile(
        ids=tuple(index_by_id),
        points=np.array([(node.x, node.y) for node in nodes]),
        demands=np.array([node.demand for node in nodes]),
        earliest=np.array([node.earliest for node in nodes]),
        latest=np.array([node.latest for node in nodes]),
        service=np.array([0.0, *(node.service for node in nodes[1:])]),
        pairs=np.array(pairs),
        capacity=capacity,
        vehicles=vehicles,
        notes=(ignored,) if depot.service else (),
    )


def _partner(
    lines: LineReader, node: _Node, nodes: list[_Node], index_by_id: dict[str, int]
) -> int:
    """The index of a pickup's delivery, or of a delivery's pickup. They must name each other."""
    if (node.pickup == "0") == (node.delivery == "0"):
        raise lines.error(
            f"node {node.id} has pickup id {node.pickup} and delivery id {node.delivery}. "
            "A pickup names only its delivery and a delivery only its pickup; the other is 0.",
            node.line,
        )
    is_pickup = node.pickup == "0"
    name = node.delivery if is_pickup else node.pickup
    role, own_role = ("delivery", "pickup") if is_pickup else ("pickup", "delivery")
    if name not in index_by_id:
        raise lines.error(
            f"node {node.id} names {role} {name}, which is not in the file. "
            "If the file is cut off, fetch it again; or else correct the id.",
            node.line,
        )
    partner = nodes[index_by_id[name]]
    if (named_back := partner.pickup if is_pickup else partner.delivery) != node.id:
        raise lines.error(
            f"node {node.id} names {role} {name}, but that node, on line {partner.line}, has "
            f"{own_role} id {named_back}. Make the two name each other.",
            node.line,
        )
    return index_by_id[name]


def _check_load(lines: LineReader, pickup: _Node, delivery: _Node, capacity: float) -> None:
    if pickup.demand < 0 or delivery.demand != -pickup.demand:
        raise lines.error(
            f"pickup {pickup.id} has demand {show(pickup.demand)}, and its delivery {delivery.id}, "
            f"on line {delivery.line}, has {show(delivery.demand)}. Give the pickup the load, "
            "and the delivery the same with a minus sign.",
            pickup.line,
        )
    if pickup.demand > capacity:
        raise lines.error(
            f'demand {show(pickup.demand)} of the request from "{pickup.id}" to "{delivery.id}" '
            f"exceeds the vehicle capacity {show(capacity)}. "
            "Raise the capacity or split the request.",
            pickup.line,
        )
