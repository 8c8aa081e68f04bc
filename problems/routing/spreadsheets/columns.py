"""What the columns of a table of stops mean, under which headers and in which units."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

from problems.parsing.units import LENGTH, LOAD, TIME

Content = Literal[
    "text", "unique", "pairs", "kinds", "number", "length", "load", "duration", "time", "window"
]
"""What a column's cells hold. Ids are unique, and the name of a request occurs in a pair."""


class Meaning(NamedTuple):
    content: Content = "text"
    names: str = ""
    """Other headers, with spaces between them, that always have this meaning."""
    likely: str = ""
    """Headers that have it if the cells fit, and no other column claims it."""
    has_variants: bool = False
    """Whether a header may add a number or a name to it, as in earliest2 or capacity_weight."""

    @property
    def family(self) -> str | None:
        """The family of its units."""
        families = {"length": LENGTH, "load": LOAD} | dict.fromkeys(_TIMES, TIME)
        return families.get(self.content)


Vocabulary = Mapping[str, Meaning]

_TIMES = ("duration", "time", "window")

COLUMNS: Vocabulary = {
    "id": Meaning(
        "unique",
        "stop_id customer_id depot_id stop name customer client depot",
        "node_id node location_id site_id client_id job_id task_id order_id cust_no customer_no "
        "customer_number stop_name customer_name",
    ),
    "x": Meaning("length", likely="x_coord x_coordinate coord_x pos_x easting"),
    "y": Meaning("length", likely="y_coord y_coordinate coord_y pos_y northing"),
    "demand": Meaning(
        "load",
        "quantity qty load meals supply",
        "weight gross_weight volume demands order_quantity",
    ),
    "latitude": Meaning("number", "lat", "gps_lat lat_deg location_lat"),
    "longitude": Meaning(
        "number", "lon lng long", "gps_lon gps_lng lon_deg location_lon location_lng"
    ),
    "kind": Meaning("kinds", "type", "node_type stop_type location_type task_type role action"),
    "service": Meaning(
        "duration",
        "service_time unloading_time",
        "service_duration duration stop_duration stop_time time_at_stop dwell_time "
        "handling_time loading_time",
    ),
    "earliest": Meaning(
        "time",
        "opens ready ready_time window_start",
        "tw_start tw_early tw_from tw_open time_window_start time_window_from window_from "
        "window_open open open_time opening_time earliest_time earliest_arrival earliest_start "
        "start_time time_from from_time tw_min not_before start from",
    ),
    "latest": Meaning(
        "time",
        "closes due due_time window_end",
        "tw_end tw_late tw_to tw_close time_window_end time_window_to window_to window_close "
        "close close_time closing_time latest_time latest_arrival latest_start end_time time_to "
        "to_time tw_max not_after due_date deadline end to until",
    ),
    "window": Meaning("window", likely="time_window time_windows tw time_slot slot opening_hours"),
    "request": Meaning("pairs", "request_id pair", "pair_id shipment shipment_id order order_id"),
    "capacity": Meaning("load", likely="depot_capacity"),
    "cost": Meaning("number", "costs opening_cost", "fixed_cost depot_cost"),
    "vehicles": Meaning("number", likely="num_vehicles vehicle_count fleet_size"),
    "meal_cost": Meaning("number"),
    "matrix_id": Meaning(),
}
ONLY_WITH_CLOCK_TIMES = ("start", "from", "end", "to", "until")
"""Under these headers, plain numbers could be many things."""

TRIP_COLUMNS: Vocabulary = {
    "from": Meaning(names="origin source from_id", likely="origin_id source_id from_stop"),
    "to": Meaning(names="destination target to_id", likely="destination_id target_id dest to_stop"),
    "distance": Meaning("length", "km miles", "dist length road_distance travel_distance"),
    "time": Meaning("duration", "duration minutes", "travel_time drive_time driving_time"),
}

PICKUP, DELIVERY = "pickup", "delivery"
SIDES = {
    PICKUP: "pickup pick_up pu collection origin source from start",
    DELIVERY: "delivery deliver dropoff drop_off drop destination dest target to end",
}
"""In a row with a whole request, these words say to which end a column belongs."""

DEPOT_KINDS = ("depot", "kitchen", "warehouse")
KINDS = {
    **{kind: kind for kind in (*DEPOT_KINDS, "customer", "stop", "client", "collection")},
    **dict.fromkeys((PICKUP, "pick_up"), PICKUP),
    **dict.fromkeys((DELIVERY, "deliver", "drop_off", "dropoff"), DELIVERY),
}
"""The kind for each way to write one."""


class Schema(NamedTuple):
    """What a problem's tables may say."""

    columns: Vocabulary = COLUMNS
    kinds: Mapping[str, str] = KINDS
    kind_hint: str = "Write depot, customer, pickup or delivery."
    fleet: Vocabulary = MappingProxyType({})
    """The columns of its table of vehicles, if it has one."""
    mixes_requests: bool = False
    """Whether plain stops may stand among paired requests."""
    rule_words: str = ""
    """More words by which the header of a copied column looks like a rule."""
