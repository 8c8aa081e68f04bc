"""The list of public data sets and their files, and finding an instance by its name."""

import codecs
import csv
import hashlib
import os
from fnmatch import fnmatchcase
from functools import cache
from importlib.resources import files
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from experiments.formatting import aligned
from problems import InputError
from problems.cache import cache_root
from problems.errors import unknown

_LOCATION_ROUTING, _PICKUP_DELIVERY = "lrp, continuous-lrp, hdm-lrp", "pdptw, md-pdptw"
_CAPACITATED = "mcvrp, vrp"
SETS = {
    "tuzun": ("Tuzun & Burke (1999)", _LOCATION_ROUTING),
    "barreto": ("Barreto et al. (2007)", _LOCATION_ROUTING),
    "prodhon": ("Prins, Prodhon & Wolfler Calvo (2006)", _LOCATION_ROUTING),
    "schneider": ("Schneider & Löffler (2019)", "lrp, hdm-lrp"),
    "lilim100": ("Li & Lim", _PICKUP_DELIVERY),
    "lilim200": ("Li & Lim", _PICKUP_DELIVERY),
    "lilim1000": ("Li & Lim", _PICKUP_DELIVERY),
    "sartori100": ("Sartori & Buriol (2020)", _PICKUP_DELIVERY),
    "henke2015": ("Henke, Speranza & Wäscher (2015)", "mcvrp"),
    "cvrp": ("Augerat; Christofides & Eilon; Uchoa et al. (2017)", _CAPACITATED),
    "x": ("Uchoa et al. (2017)", _CAPACITATED),
    "belgium": ("Arnold, Gendreau & Sörensen (2019)", _CAPACITATED),
    "italy": ("Accorsi & Vigo", _CAPACITATED),
    "classic": ("Christofides, Mingozzi & Toth; Golden et al.", _CAPACITATED),
    "solomon": ("Solomon (1987)", "vrp"),
    "gh1000": ("Gehring & Homberger", "vrp"),
    "fleet": ("Pessoa et al. (2018)", "vrp"),
    "depots": ("Vidal et al. (2013)", "vrp"),
    "sites": ("Cordeau & Laporte (2001); Vidal et al. (2013)", "vrp"),
    "prizes": ("Gehring & Homberger; prizes by the PyVRP project", "vrp"),
    "trips": ("Yang (2023, 2024)", "vrp"),
    "backhauls": ("Queiroga et al. (2020)", "vrp"),
}
"""For each data set, its authors and the problems that can read it."""

_VRP_ROUNDINGS = {
    "none": ("classic", "fleet"),
    "nearest": ("cvrp", "x", "belgium", "italy", "backhauls"),
    "dimacs": ("solomon", "gh1000", "prizes", "trips"),
    "thousandths": ("depots", "sites"),
}
SET_OPTIONS = {("classic", "mcvrp"): {"rounding": "none"}} | {
    (dataset, "vrp"): {"rounding": rounding}
    for rounding, datasets in _VRP_ROUNDINGS.items()
    for dataset in datasets
}
"""By data set and problem, the rules of the published results that the files do not state."""


class PublicFile(NamedTuple):
    dataset: str
    name: str
    """The name of the instance. It is empty if the file is a published solution."""
    file: str
    """Its path in the cache, and in a mirror."""
    repo: str
    commit: str
    path: str
    sha256: str

    def is_at(self, path: Path) -> bool:
        """Whether the file at `path` has this file's checksum."""
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


def rows_of(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file that is shipped with this package."""
    text = files("experiments.datasets").joinpath(name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def files_of(dataset: str) -> tuple[PublicFile, ...]:
    if dataset not in SETS:
        raise InputError(unknown("data set", dataset, SETS))
    return tuple(public for public in _all_files() if public.dataset == dataset)


@cache
def _all_files() -> tuple[PublicFile, ...]:
    return tuple(PublicFile(**row) for row in rows_of("files.csv"))


def options_of(problem: str, path: Path) -> dict[str, Any]:
    """The options that a file needs if it is a public instance, whatever its name."""
    public = instance_at(problem, path)
    return dict(SET_OPTIONS[public.dataset, problem]) if public else {}


def instance_at(problem: str, path: Path) -> PublicFile | None:
    """The instance of a set in `SET_OPTIONS` that a file is a copy of, with any line ends."""
    sets = [dataset for dataset, each in SET_OPTIONS if each == problem]
    if not (sets and os.access(path, os.R_OK) and path.is_file() and path.stat().st_size < 2**22):
        return None
    content = path.read_bytes()
    plain = content.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")
    copies = (content, plain, plain.replace(b"\n", b"\r\n"))
    checksums = {hashlib.sha256(copy).hexdigest() for copy in copies}
    listed = (public for dataset in sets for public in files_of(dataset))
    return next((public for public in listed if public.name and public.sha256 in checksums), None)


def download_folder() -> Path:
    return cache_root() / "datasets"


def find(public: PublicFile) -> Path | None:
    """Find an intact copy in the folder SKERRY_BENCHMARKS, or else among the downloads."""
    user_folder = os.environ.get("SKERRY_BENCHMARKS")
    paths = (
        root / public.file
        for root in [*([Path(user_folder)] if user_folder else []), download_folder()]
    )
    return next((candidate.absolute() for candidate in paths if public.is_at(candidate)), None)


def named_instances(text: str) -> list[Path] | None:
    """The files for a name such as tuzun/111112 or tuzun/1*. None if it names no data set."""
    dataset, slash, pattern = text.replace("\\", "/").lower().partition("/")
    if not slash or dataset not in SETS:
        return None
    instances = [public for public in files_of(dataset) if public.name]
    chosen = [each for each in instances if any(fnmatchcase(n, pattern) for n in _names(each))]
    if not chosen:
        raise InputError(unknown(f"instance of {dataset}", pattern, (i.name for i in instances)))
    found = list(filter(None, map(find, chosen)))
    if len(found) < len(chosen):
        raise InputError(
            f"{text}: this has not been downloaded, or its copy is damaged. "
            f"Fetch it with: skerry datasets {dataset}"
        )
    return found


def _names(public: PublicFile) -> list[str]:
    path = PurePosixPath(public.file)
    return [name.lower() for name in (public.name, path.stem, path.name)]


def describe_datasets() -> str:
    """List the public sets, with their authors and whether they are on this machine."""
    rows = [("set", "instances", "here", "such as", "authors", "problems")]
    for dataset, (authors, problems) in SETS.items():
        instances = [public for public in files_of(dataset) if public.name]
        here = sum(find(public) is not None for public in instances)
        example = f"{dataset}/{instances[0].name}"
        rows.append((dataset, str(len(instances)), str(here), example, authors, problems))
    return f"{aligned(rows)}\n\nskerry datasets SET downloads one into {download_folder()}"
