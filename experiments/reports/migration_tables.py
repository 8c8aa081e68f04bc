"""The tables about a search's migrants: what became of them, and what each island gave."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from experiments.formatting import figure
from experiments.storage.parquet import read_table
from experiments.table import Table
from islands import Migration

_OF_PARTS = (
    "The islands shared one plan, and each improved a part of it in every epoch. The gain is by "
    "how much an island's parts lowered the {measure}. Where several islands had the same routes, "
    "only the best result was used. If teams of islands cooled copies of the plan, all their gains "
    "count."
)
_OF_MIGRANTS = "The gain is by how much an island's migrants lowered other islands' best {measure}."


def read_migrations(path: Path) -> list[Migration]:
    table = read_table(path)
    columns = [name for name in Migration._fields if name in table.column_names]
    return [Migration(**row) for row in table.select(columns).to_pylist()]


def are_parts(migrations: list[Migration]) -> bool:
    """Whether the islands shared one plan."""
    return any(each.part_size is not None for each in migrations)


def migration_tables(migrations: list[Migration], measure: str) -> Iterator[Table]:
    if are_parts(migrations):
        # A part has a row for each neighbour of its island.
        parts = {(each.sent, each.source): each for each in migrations}
        yield _by_island(list(parts.values()), "epochs", _OF_PARTS.format(measure=measure))
        return
    outcomes = Counter(each.outcome for each in migrations)
    yield Table("Migrants", ["outcome", "migrants"], outcomes.most_common())
    if any(each.gain is not None for each in migrations):
        yield _by_island(migrations, "migrants", _OF_MIGRANTS.format(measure=measure))


def _by_island(migrations: list[Migration], unit: str, remark: str) -> Table:
    sent: defaultdict[int, list[Migration]] = defaultdict(list)
    for migration in migrations:
        sent[migration.source].append(migration)
    records = [
        {
            "island": island,
            unit: len(own),
            "mean_stops": round(fmean(sizes)) if sizes else None,
            "used": sum(each.admitted for each in own),
            "gain": math.fsum(each.gain or 0 for each in own),
        }
        for island, own in sorted(sent.items())
        for sizes in [[each.part_size for each in own if each.part_size is not None]]
    ]
    title = "What each island gave"
    return Table.of(title, records, remark=remark, number=figure, folded=len(records) > 32)
