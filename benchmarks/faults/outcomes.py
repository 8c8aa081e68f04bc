"""What a run's folder holds, without what depends on the clock or on where it is."""

import json
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

_TIME_KEYS = ("seconds", "search_seconds")


def outcome_of(folder: Path) -> dict[str, Any]:
    """Rows are sorted, and duplicate rows are kept."""
    found: dict[str, Any] = {}
    for path in [*folder.glob("*.json"), *folder.glob("solutions/*.json")]:
        found[path.relative_to(folder).as_posix()] = _without_times(json.loads(path.read_bytes()))
    for name in ("convergence.parquet", "migrations.parquet", "runs", "traces", "fronts"):
        if (folder / name).exists():
            rows = [repr(_without_times(row)) for row in pq.read_table(folder / name).to_pylist()]
            found[name] = rows if name.endswith(".parquet") else sorted(rows)
    if (journal := folder / "study.journal").exists():
        entries = map(json.loads, journal.read_text().splitlines())
        found["trials"] = [(e["params"], e["value"], e["state"]) for e in entries if "params" in e]
    return found


def _without_times(record: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if key not in _TIME_KEYS}
