"""What the columns of `vrp` mean, in the table of stops and in that of the fleet."""

from problems.routing.spreadsheets.columns import (
    COLUMNS,
    DELIVERY,
    KINDS,
    PICKUP,
    Meaning,
    Schema,
    Vocabulary,
)

BACKHAUL = "backhaul"

STOP_COLUMNS: Vocabulary = {
    **COLUMNS,
    **{c: COLUMNS[c]._replace(has_variants=True) for c in ("demand", "earliest", "latest")},
    "window": COLUMNS["window"]._replace(
        names="windows time_window time_windows", has_variants=True
    ),
    DELIVERY: Meaning("load", has_variants=True),
    PICKUP: Meaning("load", has_variants=True),
    "product": Meaning(likely="product_type material fraction"),
    "setup": Meaning("duration", likely="setup_time parking_time"),
    "release": Meaning("time", "release_time", "released available_from"),
    "skills": Meaning(names="skill required_skills", likely="skills_required requires needs"),
    "vehicles": Meaning(
        names="allowed_vehicles",
        likely=f"vehicle vehicle_type vehicle_types {COLUMNS['vehicles'].likely}",
    ),
    "prize": Meaning("number", likely="penalty reward profit revenue"),
    "priority": Meaning("number", likely="prio"),
}

ENDS = ("start", "end")
AXES = {"x": "x", "y": "y", "latitude": "latitude lat", "longitude": "longitude lon lng long"}

FLEET_COLUMNS: Vocabulary = {
    "id": Meaning("unique", "vehicle_id vehicle vehicle_type type name", "vehicle_name"),
    "count": Meaning("number", "vehicles", "number quantity qty available num_vehicles"),
    "capacity": Meaning("load", has_variants=True),
    "start": Meaning(names="start_depot depot", likely="start_location start_id home base from"),
    "end": Meaning(names="end_depot", likely="end_location end_id finish to"),
    **{
        f"{end}_{axis}": Meaning(
            COLUMNS[axis].content,
            " ".join(f"{end}_{name}" for name in names.split()),
            names * (end == "start"),
        )
        for end in ENDS
        for axis, names in AXES.items()
    },
    "returns": Meaning(names="return", likely="return_to_depot round_trip"),
    "earliest": Meaning("time", "shift_start", "start_time earliest_start tw_start tw_early opens"),
    "latest": Meaning("time", "shift_end", "end_time latest_end tw_end tw_late closes"),
    "window": Meaning("window", "shift", "time_window working_hours hours"),
    "fixed_cost": Meaning("number", "route_cost", "vehicle_cost cost_per_day daily_cost"),
    "distance_cost": Meaning(
        "number",
        "cost_per_km cost_per_mile",
        "cost_per_distance unit_distance_cost km_cost cost_km per_km",
    ),
    "time_cost": Meaning(
        "number",
        "cost_per_hour cost_per_minute cost_per_min",
        "duration_cost cost_per_time unit_duration_cost hourly_cost hourly_rate per_hour",
    ),
    "driving_cost": Meaning("number"),
    "service_cost": Meaning("number"),
    "speed": Meaning(names="speed_kmh speed_km_h speed_kph speed_mph", likely="average_speed"),
    "speed_factor": Meaning("number"),
    "times": Meaning(likely="time_matrix travel_times durations"),
    "distances": Meaning(likely="distance_matrix"),
    "max_duration": Meaning(
        "duration",
        likely="max_route_duration max_time shift_duration shift_length max_hours max_minutes",
    ),
    "max_driving": Meaning("duration", likely="max_driving_time max_travel_time"),
    "max_work": Meaning("duration"),
    "max_distance": Meaning("length", likely="max_route_distance range max_km max_miles"),
    "max_stops": Meaning("number", likely="max_tasks max_jobs max_visits max_customers"),
    "skills": Meaning(names="skill", likely="equipment features"),
    "break": Meaning(
        "duration", "break_duration break_length", "breaks break_time lunch", has_variants=True
    ),
    "break_earliest": Meaning(
        "time", likely="break_from break_start break_after earliest_break", has_variants=True
    ),
    "break_latest": Meaning(
        "time", likely="break_end break_to break_until break_by latest_break", has_variants=True
    ),
    "break_window": Meaning("window", "break_windows", has_variants=True),
    "reloads": Meaning(names="reload"),
    "reload_depots": Meaning(names="reload_depot reload_at", likely="tip"),
    "reload_time": Meaning("duration", likely="reload_duration reload_service"),
    "max_reloads": Meaning("number"),
    "max_trips": Meaning("number", likely="trips"),
    "compartments": Meaning("number", likely="max_compartments"),
    "compartment_unit": Meaning("load", likely="compartment_step"),
}

SCHEMA = Schema(
    columns=STOP_COLUMNS,
    kinds={
        **KINDS,
        **dict.fromkeys(("collection", "collect"), PICKUP),
        "linehaul": DELIVERY,
        BACKHAUL: BACKHAUL,
        "both": "customer",
    },
    kind_hint="Write depot, customer, delivery, pickup or backhaul.",
    fleet=FLEET_COLUMNS,
    mixes_requests=True,
    rule_words="cost costs speed reload reloads compartment compartments range trips release "
    "product products backhaul breaks overtime required mandatory allowed forbidden zone "
    "sequence precedence setup matrix profile lunch",
)
