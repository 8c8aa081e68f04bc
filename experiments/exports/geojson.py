"""A solution as GeoJSON (RFC 7946): a line for each route, and a point for each depot and stop."""

import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from experiments.exports.route_sheet import Record, route_records
from experiments.table import Table
from problems import Sheet
from problems.sheet import BREAK, RELOAD, RETURN, START

Point = tuple[float, float]

_AT_DEPOTS = (START, RELOAD, RETURN)


def as_geojson(sheet: Sheet, calls: Table) -> Iterator[str]:
    """The text of a feature collection, in pieces. `calls` is the sheet's `call_table`."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    yield '{"type": "FeatureCollection", "features": [\n'
    for number, feature in enumerate(_features(sheet, calls)):
        yield (",\n" if number else "") + encode(feature)
    yield "\n]}\n"


def _features(sheet: Sheet, table: Table) -> Iterator[dict[str, Any]]:
    for calls, record in zip(sheet.routes, route_records(sheet), strict=True):
        points = [call.point for call in calls if call.point]
        lines = _cut_at_the_antimeridian(points if points[1:] else 2 * points)  # A line needs two.
        shape, line = ("MultiLineString", lines) if lines[1:] else ("LineString", lines[0])
        yield _feature(shape, line, {"kind": "route"} | record)
    depots = (call for calls in sheet.routes for call in calls if call.action in _AT_DEPOTS)
    for name, call in {call.id: call for call in depots if call.point}.items():
        yield _feature("Point", call.point, {**call.remarks, "kind": "depot", "id": name})
    for row in table.rows:
        record = dict(zip(table.columns, row, strict=True))
        point = [record.pop("longitude"), record.pop("latitude")]
        if record["action"] not in (*_AT_DEPOTS, BREAK):
            yield _feature("Point", point, record | {"kind": "stop"})


def _feature(shape: str, coordinates: Any, properties: Record) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": {name: value for name, value in properties.items() if value is not None},
    }


def _cut_at_the_antimeridian(points: Sequence[Point]) -> list[list[Point]]:
    """Split a line at longitude 180, or a map would draw it the long way round the earth."""
    lines = [[points[0]]]
    for (east, north), (next_east, next_north) in pairwise(points):
        if (jump := abs(next_east - east)) > 180:
            edge = 180.0 if east > 0 else -180.0
            crossing = north + (next_north - north) * abs(edge - east) / (360 - jump or 1)
            lines[-1].append((edge, crossing))
            lines.append([(-edge, crossing)])
        lines[-1].append((next_east, next_north))
    return lines
