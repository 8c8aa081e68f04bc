"""What all readers of a plan share, if it is a table: its columns, its ids and its order."""

import re
from collections.abc import Collection, Iterable

from problems.routing.spreadsheets.columns import COLUMNS, Meaning
from problems.routing.spreadsheets.ids import match_ids
from problems.routing.spreadsheets.table import TableRecord
from problems.routing.spreadsheets.titles import label_of

SOLUTION_COLUMNS = {
    "route": Meaning(names="route_id vehicle tour", likely="vehicle_id route_no tour_id"),
    "id": Meaning(names=re.sub(r"depot\w*", "", COLUMNS["id"].names), likely=COLUMNS["id"].likely),
    "order": Meaning("number", "sequence seq position"),
    "depot": Meaning(names="depot_id kitchen"),
    "action": Meaning(),
    "products": Meaning(),
    **{name: COLUMNS[name] for name in ("x", "y", "latitude", "longitude")},
}
MAX_SOLUTION_ROWS = 1_000_000
"""A route with one stop has three rows, and a customer may have a stop for each product."""


class KnownIds:
    """Reads an instance's ids from cells in which a spreadsheet may have respelled them."""

    def __init__(self, known: Collection[str], cells: Iterable[str]) -> None:
        self._known, self._spellings = known, match_ids(known, map(label_of, cells))

    def read(self, record: TableRecord, column: str) -> str:
        """The id, without the apostrophe that stops a spreadsheet running it as a formula."""
        name = record.text(column)
        name = self._spellings.get(name, name)
        return name if name in self._known else re.sub(r"^'(?=[=+@-])", "", name)


def in_order(records: list[TableRecord]) -> list[TableRecord]:
    by_order: dict[float, TableRecord] = {}
    for record in records:
        if (first := by_order.setdefault(record.number("order"), record)) is not record:
            record.refuse("order", f"So is that of row {first.row}, on the same route: change one.")
    return [by_order[order] for order in sorted(by_order)]
