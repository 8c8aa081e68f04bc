"""Tables in which one row holds a whole request, with its pickup and its delivery side by side."""

from collections.abc import Sequence

from problems.parsing.numbers import parse_number
from problems.parsing.units import LOAD, split_unit
from problems.routing.spreadsheets.columns import DELIVERY, DEPOT_KINDS, PICKUP
from problems.routing.spreadsheets.header import Names
from problems.routing.spreadsheets.table import InputTable, TableRecord
from problems.routing.spreadsheets.titles import key_of, label_of, side_of

_POSITIONS = {"x", "y", "latitude", "longitude"}
_HANDLING = {"loading_time": PICKUP, "unloading_time": DELIVERY}
_PLACES = ("", "id", "location", "place", "node", "site", "name", "stop")
"""After "pickup" or "delivery", these name a place."""


def has_paired_rows(table: InputTable, is_mixed: bool) -> bool:
    """Whether each end of a request has its own coordinates, or else its own place.

    If the table `is_mixed`, it may have plain stops too. One end may then use their coordinates,
    and numbers under "pickup" or "delivery" alone are amounts.
    """
    names, sided = Names(table.vocabulary), [side_of(name) for name in table.names]
    located = {side for side, rest in sided if _POSITIONS & dict(names.meanings_of(rest)).keys()}
    if located >= {PICKUP, DELIVERY} or (is_mixed and None in located and len(located) > 1):
        return True
    if is_mixed:
        sided = [each for n, each in enumerate(sided) if not _holds_amounts(table, n)]
    kinds = {key_of(cell) for cell in table.cells("kind")}
    placed = {side for side, rest in sided if key_of(rest) in _PLACES}
    has_own_rows = _POSITIONS & table.columns.keys() or kinds & {PICKUP, DELIVERY}
    return placed >= {PICKUP, DELIVERY} and not has_own_rows


def split_rows(table: InputTable, is_mixed: bool) -> list[InputTable]:
    """A table of the pickups, one of the deliveries, and one of the depots if there are any.

    A column that names no end holds for both. A depot's row may use the pickup's columns.
    If the table `is_mixed`, a row may lack an end, or both. It is then a plain stop.
    """
    is_depot = [key_of(record.cell("kind")) in DEPOT_KINDS for record in table.records]
    depots = [record for record, flag in zip(table.records, is_depot, strict=True) if flag]
    rows = [record for record, flag in zip(table.records, is_depot, strict=True) if not flag]
    index = _request_index(table)
    names = {r: str(n) if index is None else label_of(r.at(index)) for n, r in enumerate(rows, 1)}
    lone = _lone_rows(table, rows) if is_mixed else {}
    rows = [record for record in rows if record not in lone]
    requests = [names[record] for record in rows]
    ends = {
        side: _view(table, side, rows, index) for side in (PICKUP, DELIVERY) if rows or not lone
    }
    places = [label_of(cell) for view in ends.values() for cell in view.cells("matrix_id")]
    are_unique = len(set(places) - {""}) == 2 * len(rows)
    title = "request" if index is None else table.titles[index]
    for side, view in ends.items():
        ids = view.cells("matrix_id") if are_unique else [f"{name} {side}" for name in requests]
        view.add_column("id", title, ids)
        view.add_column("kind", table.title("kind"), [side] * len(rows))
        view.add_column("request", title, requests)
    views = list(ends.values())
    for end in dict.fromkeys(lone.values()):
        own = [record for record in lone if lone[record] == end]
        views.append(view := _view(table, end, own, index) if end else _plain_view(table, own))
        view.add_column("id", title, (names[record] for record in own))
        if end:
            view.add_column("kind", table.title("kind"), [end] * len(own))
    return [*views, *([_depot_view(table, depots, index)] if depots else [])]


def _holds_amounts(table: InputTable, index: int) -> bool:
    cells = (split_unit(cell, LOAD)[0] for cell in table.cells_at(index) if cell)
    is_bare = key_of(table.names[index]) in (PICKUP, DELIVERY)
    return is_bare and all(parse_number(cell) is not None for cell in cells)


def _lone_rows(table: InputTable, rows: Sequence[TableRecord]) -> dict[TableRecord, str | None]:
    """The rows that are no requests, each with the one end that it has, if any."""
    names = Names(table.vocabulary)
    sided = list(enumerate(map(side_of, table.names)))
    located = [
        (n, side) for n, (side, rest) in sided if _POSITIONS & dict(names.meanings_of(rest)).keys()
    ]
    needs_an_end = bool(located) and all(side for _, side in located)
    located = located or [
        (n, side) for n, (side, rest) in sided if side and key_of(rest) in _PLACES
    ]
    unnamed = {PICKUP, DELIVERY} - {side for _, side in located}
    lone = {}
    for record in rows:
        ends = {side for index, side in located if record.at(index)}
        is_whole = len(ends - {None}) == 2 or (unnamed and len(ends) == 2)
        if not is_whole and (ends or not needs_an_end):
            lone[record] = next(filter(None, ends), None)
    return lone


def _plain_view(table: InputTable, rows: Sequence[TableRecord]) -> InputTable:
    """It lacks the empty columns of both ends."""
    is_kept = [
        not side_of(name)[0] or any(record.at(index) for record in rows)
        for index, name in enumerate(table.names)
    ]
    view = table.view(
        [name * kept for name, kept in zip(table.names, is_kept, strict=True)], table.chosen, rows
    )
    view.titles = [title * kept for title, kept in zip(view.titles, is_kept, strict=True)]
    view.columns.pop("id", None)
    return view


def _request_index(table: InputTable) -> int | None:
    """The column that names each request."""
    names = Names(table.vocabulary)
    meanings = [dict(names.meanings_of(name)) for name in table.names]
    found = [
        (each[c], c != "request", n)
        for n, each in enumerate(meanings)
        for c in each.keys() & {"request", "id"}
    ]
    return min(found)[-1] if found else None


def _view(
    table: InputTable, side: str, rows: Sequence[TableRecord], request: int | None
) -> InputTable:
    names, own, others = list(table.names), [], []
    keys = list(map(key_of, table.names))
    for index, (found, rest) in enumerate(map(side_of, table.names)):
        if keys[index] in _HANDLING and _HANDLING.keys() <= set(keys):
            found = _HANDLING[keys[index]]
        is_place = key_of(rest) in _PLACES and "matrix_id" not in names
        if found == side and (is_place or key_of(rest) not in _PLACES):
            names[index] = "matrix_id" if is_place else rest
            own.append(index)
        elif found or index == request:
            names[index] = ""
            others += [index] * (found != side)
    view = table.view(names, {*own, *table.chosen}, rows)
    for column in ("id", "kind", "request"):
        view.columns.pop(column, None)
    view.titles = ["" if index in others else title for index, title in enumerate(view.titles)]
    return view


def _depot_view(table: InputTable, rows: Sequence[TableRecord], request: int | None) -> InputTable:
    """Of a pickup's column and a common one with the same meaning, the filled one counts."""
    names = []
    for index, (side, rest) in enumerate(map(side_of, table.names)):
        is_filled = any(record.at(index) for record in rows)
        name = (
            "id" if index == request else "matrix_id" if side and key_of(rest) in _PLACES else rest
        )
        names.append(name if is_filled and side != DELIVERY and name not in names else "")
    view = table.view(names, [n for n in (request,) if n is not None and names[n]], rows)
    if "id" not in view.columns and "matrix_id" in view.columns:
        view.use("id", view.columns["matrix_id"], view.vocabulary["id"])
    view.titles = [title if name else "" for title, name in zip(view.titles, names, strict=True)]
    return view
