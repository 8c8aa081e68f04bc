"""What the benchmarks share: the public data, the peers' environment and the verdict."""

import csv
import os
import platform
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NoReturn

from experiments.datasets.index import download_folder, files_of, rows_of

ROOT = Path(__file__).parent.parent


def public_file(name: str) -> Path:
    folder = os.environ.get("SKERRY_BENCHMARKS") or download_folder()
    if not (Path(folder) / name).exists():
        sys.exit(f"{name} is not in {folder}. Fetch its set with skerry datasets.")
    return Path(folder).absolute() / name


def best_known(dataset: str) -> list[dict[str, str]]:
    """A data set's best known values, each with its instance's `file`, sorted by that file."""
    files = {f"{dataset}/{public.name}": public.file for public in files_of(dataset)}
    rows = (row for row in rows_of("best_known.csv") if row["instance"] in files)
    return sorted((r | {"file": files[r["instance"]]} for r in rows), key=lambda row: row["file"])


def tuzun_111112() -> Path:
    return public_file("lrp/tuzun/coordP111112.dat")


def published(table: str) -> dict[str, float]:
    """A paper's figures for Tuzun's instances, by their numbers, from a file in `examples`."""
    rows = csv.DictReader((ROOT / "examples" / table).read_text().splitlines())
    return {row["instance"].removeprefix("coordP"): float(row["published"]) for row in rows}


def peers_python() -> Path:
    python = ROOT / ".venv-peers" / "bin" / "python"
    if not python.exists():
        sys.exit("The peers are not installed. Run: make peers")
    return python


@dataclass(frozen=True)
class Target:
    name: str
    value: float
    rule: Literal["at most", "at least"]
    limit: float

    @property
    def met(self) -> bool:
        return self.value <= self.limit if self.rule == "at most" else self.value >= self.limit

    def __str__(self) -> str:
        verdict = "met" if self.met else "MISSED"
        return f"{self.name}: {self.value:,.3f} ({self.rule} {self.limit:g}: {verdict})"


def conclude(*targets: Target) -> NoReturn:
    """Print each figure beside its target, and exit with 1 if any is missed."""
    print(f"\nOn {_processor()}, {os.cpu_count()} cores, Python {platform.python_version()}:")
    for target in targets:
        print(f"  {target}")
    sys.exit(0 if all(target.met for target in targets) else 1)


def _processor() -> str:
    cpus = Path("/proc/cpuinfo")
    lines = cpus.read_text().splitlines() if cpus.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())
