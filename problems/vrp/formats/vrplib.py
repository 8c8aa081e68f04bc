"""An instance from a VRPLIB file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from problems.errors import InputError, refuse_all
from problems.parsing.line_reader import show
from problems.population import Array
from problems.routing.tsplib.edge_weights import ROUNDINGS, points_and_atlas, signs_against_rounding
from problems.vrp.formats.vrplib_file import VrplibFile, parse_vrplib
from problems.vrp.formats.vrplib_fleet import VrplibInstance, fleet_notes, fleet_of
from problems.vrp.formats.vrplib_reading import reading_of
from problems.vrp.instance import ALWAYS, MAX_VRP_STOPS, Profile, VrpDepot, VrpStop, Window
from problems.vrp.options import Options

OPTIONS = ("rounding", "unserved", "balance")
"""A benchmark file states everything else itself."""

_KNOWN_TYPE = re.compile(
    r"A?TSP(TW)?|(?P<open>A?[CD]*O)?(A|C|D|HF?|MD|MT|PC|SD)*VRP(B|TW|R|SPD|SDP|MPD)*"
)
_MIXED_TYPE = re.compile("SPD|SDP|MPD")
_PROMISED = {"TW": "TIME_WINDOW_SECTION", "VRPB": "BACKHAUL_SECTION", "PC": "PRIZE_SECTION"}
_LOADS = ("DEMAND_SECTION", "LINEHAUL_SECTION", "BACKHAUL_SECTION")
_ONLY_FOR_CLIENTS = ("SERVICE_TIME_SECTION", "RELEASE_TIME_SECTION", "PRIZE_SECTION")


def read_vrplib(path: Path, text: str, options: Options) -> VrplibInstance:
    options.allow_only(path, OPTIONS)
    file = parse_vrplib(path, text)
    ids = [str(row + 1) for row in range(file.counts["DIMENSION"])]
    return instance_of(path, file, ids, options)


def instance_of(
    path: Path, file: VrplibFile, ids: Sequence[str], options: Options
) -> VrplibInstance:
    """`ids` names the nodes."""
    if not 1 <= (stops := len(ids) - len(file.depots)) <= MAX_VRP_STOPS:
        raise InputError(
            f"{path}: there are {stops:,} clients beside the depots. "
            f"Give from 1 to {MAX_VRP_STOPS:,}."
        )
    refuse_all(f"{path}, {cause}" for cause in _wrong_rows(file, ids))
    deliveries, pickups = _loads(path, file)
    backhauls = _backhauls(path, file, deliveries, pickups)
    known, loads = _KNOWN_TYPE.fullmatch(file.choices.get("TYPE", "VRP")), deliveries.shape[1]
    fleet, access = fleet_of(path, file, loads, returns=not (known and known["open"]))
    points, atlas = points_and_atlas(path, file, whole=not options.rounding)
    windows = [Window(*row) for row in file.tables.get("TIME_WINDOW_SECTION", np.zeros(0)).tolist()]
    service = _column(file, "SERVICE_TIME_SECTION", file.amounts.get("SERVICE_TIME", 0.0))
    releases, prizes = _column(file, "RELEASE_TIME_SECTION"), _column(file, "PRIZE_SECTION")
    instance = VrplibInstance(
        name=path.stem,
        points=points,
        stops=tuple(
            VrpStop(
                id=ids[row],
                place=row,
                delivery=tuple(deliveries[row].tolist()),
                pickup=tuple(pickups[row].tolist()),
                is_backhaul=bool(backhauls[row]),
                service=service[row],
                windows=(windows[row],) if windows else ALWAYS,
                release=releases[row],
                vehicles=access.get(row),
                prize=prizes[row] if "PRIZE_SECTION" in file.tables else None,
            )
            for row in sorted(set(range(len(ids))) - set(file.depots))
        ),
        depots=tuple(
            VrpDepot(id=ids[row], place=row, window=windows[row] if windows else ALWAYS[0])
            for row in file.depots
        ),
        fleet=fleet,
        loads=("load",) if loads == 1 else tuple(f"load{n + 1}" for n in range(loads)),
        profiles=(Profile(atlas=atlas),),
        rounding=options.rounding or ROUNDINGS.get(file.choices["EDGE_WEIGHT_TYPE"], "none"),
        backhauls_alone=not backhauls.any(),
        allows_unserved=options.unserved == "allow",
        balance=options.balance or 0.0,
        source="vrplib",
    )
    notes = [*_notes(file, instance), *fleet_notes(file)]
    notes += [] if options.rounding else _rounding_notes(file, points)
    return replace(
        instance, notes=tuple(f"{path}: {note}" for note in notes), reading=reading_of(instance)
    )


def _column(file: VrplibFile, key: str, default: float = 0.0) -> list[float]:
    if key not in file.tables:
        return [default] * file.counts["DIMENSION"]
    return [value for [value] in file.tables[key].tolist()]


def _wrong_rows(file: VrplibFile, ids: Sequence[str]) -> Iterator[str]:
    for key in (*_LOADS, "TIME_WINDOW_SECTION", *_ONLY_FOR_CLIENTS):
        if (table := file.tables.get(key)) is None:
            continue
        what = key.removesuffix("_SECTION").replace("_", " ").lower()
        for row, (values, line) in enumerate(zip(table.tolist(), file.row_lines[key], strict=True)):
            if min(values) < 0:
                yield (
                    f"line {line}: the {what} of node {ids[row]} has the value "
                    f"{show(min(values))}. Make it 0 or more."
                )
            elif key == "TIME_WINDOW_SECTION" and values[0] > values[1]:
                yield (
                    f"line {line}: the time window of node {ids[row]} opens at {show(values[0])}, "
                    f"after it closes at {show(values[1])}. Swap or correct the two."
                )
            elif key in _LOADS and any(values) and row in file.depots:
                yield (
                    f"line {line}: node {ids[row]} is a depot, but has a {what}. "
                    "Make it 0, or make another node the depot."
                )


def _loads(path: Path, file: VrplibFile) -> tuple[Array, Array]:
    """Each node's deliveries and pickups."""
    given = [file.tables[key] for key in _LOADS if key in file.tables]
    if given and given[0].shape != given[-1].shape:
        raise InputError(
            f"{path}, line {file.key_lines['BACKHAUL_SECTION']}: BACKHAUL_SECTION and the demands "
            "differ in their number of columns. Give both a column for each load."
        )
    nothing = np.zeros(given[0].shape if given else (file.counts["DIMENSION"], 1))
    deliveries = file.tables.get("DEMAND_SECTION", file.tables.get("LINEHAUL_SECTION", nothing))
    return deliveries, file.tables.get("BACKHAUL_SECTION", nothing)


def _backhauls(path: Path, file: VrplibFile, deliveries: Array, pickups: Array) -> Array:
    """Whether each node must follow the deliveries.

    A node with both loads could not be a delivery and follow them all, so its file is one of
    simultaneous pickup and delivery, in which the order is free.
    """
    kind, gives = file.choices.get("TYPE", ""), np.asarray(pickups.any(axis=1))
    both = np.flatnonzero(gives & deliveries.any(axis=1)).tolist()
    if both and "VRPB" in kind and not _MIXED_TYPE.search(kind):
        raise InputError(
            f"{path}, line {file.row_lines['BACKHAUL_SECTION'][both[0]]}: node {both[0] + 1} has "
            f"a demand and a backhaul, but in a {kind} all pickups follow the deliveries. "
            "Split the node in two, or write TYPE : VRPSPD to do both in one visit."
        )
    return np.zeros_like(gives) if both or _MIXED_TYPE.search(kind) else gives


def _notes(file: VrplibFile, instance: VrplibInstance) -> Iterator[str]:
    kind = file.choices.get("TYPE", "VRP")
    if not _KNOWN_TYPE.fullmatch(kind):
        yield f'the TYPE "{kind[:40]}" is unknown, and adds no rule to those of the sections.'
    else:
        for letters, key in _PROMISED.items():
            if letters in kind and key not in file.tables:
                yield f"the TYPE is {kind}, but there is no {key}. The file may be cut off."
    if any(any(stop.pickup) for stop in instance.stops) and not re.search("VRPB|SPD|SDP|MPD", kind):
        yield (
            "some nodes have a demand and a backhaul, so pickups and deliveries may come in any "
            "order. To confirm that, write TYPE : VRPSPD."
            if instance.backhauls_alone
            else "backhauls follow all deliveries, and no route has only backhauls. To confirm "
            "that, write TYPE : VRPB. To allow any order, write TYPE : VRPMPD."
        )
    for key in _ONLY_FOR_CLIENTS:
        if key in file.tables and file.tables[key][file.depots].any():
            yield f"a depot's {key.removesuffix('_SECTION').replace('_', ' ').lower()} is ignored."
    if worthless := sum(stop.prize == 0 for stop in instance.stops):
        yield (
            f"clients with the prize 0 may be left out at no cost: {worthless} of the "
            f"{len(instance.stops)}. To have one served, give it a large prize."
        )


def _rounding_notes(file: VrplibFile, points: Array) -> Iterator[str]:
    if (kind := file.choices["EDGE_WEIGHT_TYPE"]) in ("EUC_2D", "CEIL_2D"):
        how = "up to a" if kind == "CEIL_2D" else "to the nearest"
        signs = " and ".join(signs_against_rounding(file, points))
        yield (
            f"{kind} rounds each distance {how} whole number{', though ' * bool(signs)}{signs}. "
            "Many published results use another rule: set the option rounding to none, nearest, "
            "up, dimacs or thousandths."
        )
