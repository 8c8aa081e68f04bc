"""Drawing depots and routes."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from problems.plot_labels import INK, label_points
from problems.routing.travel import PLANE, Atlas
from problems.solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Places = Mapping[str, Sequence[float]]

_MAX_LABELS = 30
_MAX_MARKED = 2000
"""With more stops, marks on the pickups would hide the routes."""
_MAX_TOLD_APART = 1000
"""With more routes, and several depots, all routes of a depot have one colour."""
_MAX_DASHED = 100
_MAX_LABEL_LENGTH, _MAX_CENTRED_LENGTH = 20, 4
_GREY = "#8795a3"
_COLOURS = 10


class Trip(NamedTuple):
    """Stops between two depots. Where a depot is None, the trip starts or ends at a stop."""

    origin: str | None
    stops: Sequence[str]
    end: str | None


class DrawnRoute(NamedTuple):
    trips: Sequence[Trip]
    label: str = ""


def draw_routes(
    axes: Axes,
    places: Places,
    solution: Solution,
    *,
    sites: Places | None = None,
    pickups: Collection[str] = (),
    returning: bool = True,
    atlas: Atlas = PLANE,
    routes: Sequence[DrawnRoute] | None = None,
) -> None:
    """Draw each route in its own colour, and fainter on the way to and from its depot.

    `sites` has all the instance's depots, open or not. By default they come from the solution.
    `routes` replaces the solution's, where these are more than one trip from a depot.
    """
    if routes is None:
        routes = [
            DrawnRoute(
                [Trip(r.depot, [stop.id for stop in r.stops], r.depot if returning else None)]
            )
            for r in solution.routes
        ]
    trips = [(number, trip) for number, route in enumerate(routes) for trip in route.trips]
    if sites is None:
        sites = {depot.id: point for depot in solution.depots if (point := depot.point)}
    places, sites = ({n: atlas.position(p) for n, p in each.items()} for each in (places, sites))
    size = 4 if len(places) <= 300 else 1.5
    _draw_lines(axes, places, sites, solution, [each for each in trips if each[1].stops], size)
    for number, route in enumerate(routes if len(routes) <= _COLOURS else ()):
        if route.label:  # Matplotlib would hide a label that starts with "_", and typeset "$".
            label = " " + _shortened(route.label).replace("$", r"\$")
            axes.plot([], [], color=_colour(number), label=label)
    loaded = {
        name: _colour(number)
        for number, trip in trips
        for name in trip.stops
        if name in pickups and len(places) <= _MAX_MARKED
    }
    style = {"marker": "^", "s": 3 * size**2, "color": "white", "edgecolors": list(loaded.values())}
    _scatter(axes, [places[name] for name in loaded], "pickup", **style)

    visited = {stop.id for route in solution.routes for stop in route.stops}
    unvisited = [point for name, point in places.items() if name not in visited]
    _scatter(axes, unvisited, "not visited", marker="x", s=size**2, color=_GREY, linewidths=1)
    used = {name for _, trip in trips for name in (trip.origin, trip.end)}
    _draw_depots(axes, sites, sites.keys() & (used | {depot.id for depot in solution.depots}))
    if legend := dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True)):
        axes.legend(legend.values(), legend, loc="upper left", bbox_to_anchor=(0, -0.09), ncols=3)
    if atlas.is_table and len(places) <= _MAX_LABELS:
        axes.margins(0.08)
        label_points(axes, {_shortened(name): point for name, point in places.items()})
    _label_axes(axes, atlas, places)


def _draw_lines(
    axes: Axes,
    places: Places,
    sites: Places,
    solution: Solution,
    trips: Sequence[tuple[int, Trip]],
    size: float,
) -> None:
    """Each trip comes with its route's number. The more there is to see, the finer the lines."""
    from matplotlib.collections import LineCollection

    colours = [_colour(number) for number, _ in trips]
    if len(trips) > _MAX_TOLD_APART and len(solution.depots) > 1:
        depot_colours = {depot.id: _colour(number) for number, depot in enumerate(solution.depots)}
        colours = [depot_colours.get(trip.origin or "", _GREY) for _, trip in trips]
    paths = [np.array([places[name] for name in trip.stops]) for _, trip in trips]
    legs = [
        (np.array([point, sites[depot]]), colour)
        for (_, trip), path, colour in zip(trips, paths, colours, strict=True)
        for depot, point in ((trip.origin, path[0]), (trip.end, path[-1]))
        if depot in sites and depot is not None
    ]
    width = _faded(1.4, len(places), full_up_to=600, least=0.35)
    axes.add_collection(
        LineCollection(
            [leg for leg, _ in legs],
            colors=[colour for _, colour in legs],
            linewidths=0.65 * width,
            linestyles="--" if len(trips) <= _MAX_DASHED else "-",
            alpha=_faded(0.8, len(trips), full_up_to=10, least=0.05),
            zorder=1.9,
        )
    )
    axes.add_collection(LineCollection(paths, colors=colours, linewidths=width, joinstyle="round"))
    for colour in dict.fromkeys(colours):
        dots = np.vstack([path for path, own in zip(paths, colours, strict=True) if own == colour])
        diameter = size + 1 if len(places) <= 600 else 1.8 * width
        axes.plot(*dots.T, "o", color=colour, markersize=diameter, markeredgewidth=0)
    axes.autoscale_view()


def _colour(number: int) -> str:
    return f"C{number % _COLOURS}"


def _faded(full: float, count: int, full_up_to: int, least: float) -> float:
    """A width or an opacity that falls with the square root of the number of things drawn."""
    return max(least, full * math.sqrt(full_up_to / max(count, full_up_to)))


def _label_axes(axes: Axes, atlas: Atlas, places: Places) -> None:
    axes.set_aspect("equal", adjustable="datalim")
    if not atlas.located:
        axes.set(xticks=[], yticks=[])
        axes.set_xlabel("There are no coordinates: places are laid out by their distances.")
    elif atlas.radius:
        latitude = math.fsum(y for _, y in places.values()) / max(len(places), 1)
        axes.set_aspect(1 / max(math.cos(math.radians(latitude)), 0.01), adjustable="datalim")
        axes.set(xlabel="longitude", ylabel="latitude")
    else:
        axes.set(xlabel="x", ylabel="y")


def _shortened(name: str) -> str:
    return name if len(name) <= _MAX_LABEL_LENGTH else f"{name[: _MAX_LABEL_LENGTH - 1]}…"


def _draw_depots(axes: Axes, sites: Places, opened: Collection[str]) -> None:
    scale = _faded(1, len(sites), full_up_to=50, least=0.2)
    closed = [point for name, point in sites.items() if name not in opened]
    _scatter(
        axes,
        closed,
        "unused depot",
        marker="s",
        s=45 * scale,
        linewidths=scale**0.5,
        color="none",
        edgecolors=_GREY,
    )
    labelled = len(opened) <= _MAX_LABELS
    _scatter(axes, [sites[name] for name in opened], None, marker="s", s=20 * scale, color=INK)
    box = {"boxstyle": "square,pad=0.35", "color": INK}
    for name in sorted(opened) if labelled else ():
        style = {"color": "white", "size": 8, "weight": "bold", "ha": "center", "va": "center"}
        below = (0, 0 if len(name) <= _MAX_CENTRED_LENGTH else -13)  # A wide box would hide stops.
        x, y = sites[name]
        text = axes.annotate(_shortened(name), (x, y), below, textcoords="offset points", zorder=4)
        text.set(**style, bbox=box, parse_math=False)


def _scatter(
    axes: Axes, points: Sequence[Sequence[float]], label: str | None, **style: Any
) -> None:
    if points:
        x, y = zip(*points, strict=True)
        axes.scatter(x, y, label=label, zorder=3, **style)
