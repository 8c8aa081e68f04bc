"""The columns of a table of stops, and how to tell such a table from a benchmark file."""

from contextlib import suppress
from pathlib import Path

from problems.errors import InputError
from problems.routing.spreadsheets.cells import SUFFIXES, is_workbook, split_text
from problems.routing.spreadsheets.table import (
    InputTable,
    TableRecord,
    Vocabulary,
    find_header,
    key_of,
)

COLUMNS = {
    "id": ("stop_id", "customer_id", "depot_id", "stop", "name", "customer", "client", "depot"),
    "x": (),
    "y": (),
    "demand": ("quantity", "qty", "load", "meals", "supply"),
    "latitude": ("lat",),
    "longitude": ("lon", "lng", "long"),
    "kind": ("type",),
    "service": ("service_time", "unloading_time"),
    "earliest": ("opens", "ready", "ready_time", "window_start"),
    "latest": ("closes", "due", "due_time", "window_end"),
    "request": ("request_id", "pair"),
    "capacity": (),
    "cost": ("costs", "opening_cost"),
    "vehicles": (),
    "meal_cost": (),
    "matrix_id": (),
}
PICKUP, DELIVERY = "pickup", "delivery"

_DEPOT_KINDS = ("depot", "kitchen", "warehouse")
_STOP_KINDS = ("customer", "stop", "client", "collection", PICKUP, DELIVERY)
_SPELLINGS = {"pick_up": PICKUP, "deliver": DELIVERY, "drop_off": DELIVERY, "dropoff": DELIVERY}
_SAMPLE_BYTES = 2**14


def is_table(path: Path, vocabulary: Vocabulary = COLUMNS, known: int = 3) -> bool:
    """Whether a file has a table's suffix, or a header with at least `known` known columns."""
    if path.suffix.lower() in SUFFIXES:
        return True
    if not path.is_file():  # A pipe can be read only once.
        return False
    with suppress(OSError, InputError), path.open("rb") as file:
        if is_workbook(start := file.read(_SAMPLE_BYTES)):
            return True
        # ASCII is enough to recognise a header, and works if the sample ends inside a character.
        text = start.replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")
        is_json = text.lstrip().startswith(("{", "["))
        return not is_json and find_header(split_text(path, text), vocabulary)[2] >= known
    return False


def read_kinds(table: InputTable) -> dict[TableRecord, str]:
    """The kind of each row that is not a depot."""
    keys = {record: key_of(record.cell("kind")) for record in table.records}
    kinds = {record: _SPELLINGS.get(key, key) for record, key in keys.items()}
    known = {*_DEPOT_KINDS, *_STOP_KINDS}
    if key_of(table.title("kind")) != "kind" and not known & set(kinds.values()):
        del table.columns["kind"]  # This column "type" describes something else.
        return dict.fromkeys(kinds, "")
    for record, kind in kinds.items():
        if kind not in known and record.cell("kind"):
            record.refuse("kind", "Write depot, customer, pickup or delivery.")
    return {record: kind for record, kind in kinds.items() if kind not in _DEPOT_KINDS}
