"""Record the installed Skerry as a release that all later versions are tested against.

In a checkout of the release, on Linux, after `make install`:

    .venv/bin/python -m tests.release.record

This writes a new folder beside this file, named after the version. Commit it, and the tests take
it up beside the earlier ones. Never record a version again from later code.

    interface.json    public names, members, arguments, settings, commands and variables
    stored_keys.json  the files that runs write, with their keys and columns
    papers.json       seeded searches of the papers' algorithms, with their results
    resumed.json      what the interrupted runs give undisturbed, and the extended ones give
    folders.tar.xz    the instances and result folders of runs.py, and their MLflow store

To keep the archive small, its pictures are not rendered.
"""

import getpass
import os
import re
import shutil
import signal
import socket
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pytest

import experiments
from problems import get_problem
from tests.release import runs
from tests.release.archive import PLACEHOLDER, pack, unpack
from tests.release.interface import list_interface
from tests.release.listing import Listing, write_listing
from tests.release.outcomes import outcome
from tests.release.paper_cases import paper_cases, search_result
from tests.release.stored_keys import list_stored_keys

_GENERATIONS_BEFORE_CTRL_C = 16
_RUNS_BEFORE_CTRL_C = 8


def record(release: Path, scratch: Path) -> None:
    release.mkdir()
    PLACEHOLDER.mkdir()
    try:
        with chdir(PLACEHOLDER):
            _make_folders()
        _refuse_local_names()
        pack(release)
    finally:
        shutil.rmtree(PLACEHOLDER)
    home = unpack(release, scratch / "copy")
    write_listing(release / "interface.json", list_interface(scratch))
    fresh = runs.write_every_kind_of_file(home, scratch)
    write_listing(release / "stored_keys.json", list_stored_keys(fresh))
    papers = {n: c | {"result": search_result(c, home / "inputs")} for n, c in paper_cases()}
    write_listing(release / "papers.json", papers)
    with chdir(home):
        write_listing(release / "resumed.json", _resumed_outcomes())


def _make_folders() -> None:
    runs.write_inputs(Path("inputs"))
    results = Path("results")
    for name, run in runs.FINISHED.items():
        if name != runs.MISSED_BY_MLFLOW:
            run.make(results / name, **runs.HERE)
    for name, run in runs.INTERRUPTED.items():
        with _ctrl_c_during(run), pytest.raises(KeyboardInterrupt):
            run.make(results / name, **runs.HERE)
    # The store is put back as it was before this run, as if it had been out of reach.
    store = (results / "mlflow.db").read_bytes()
    missed = runs.FINISHED[runs.MISSED_BY_MLFLOW].make(results / runs.MISSED_BY_MLFLOW, **runs.HERE)
    (results / "mlflow.db").write_bytes(store)
    shutil.rmtree(*results.glob(f"mlflow-artifacts/*/{missed.mlflow_run_id}"))


@contextmanager
def _ctrl_c_during(run: runs.Run) -> Iterator[None]:
    """Send the real signal, at a point that does not depend on the clock."""
    kind = get_problem(run.problem).algorithm(run.algorithm or "paper")
    evolve, calls, sent = kind.evolve, 0, False

    def evolve_then_signal(algorithm: Any, population: Any, generations: int) -> None:
        nonlocal calls, sent
        evolve(algorithm, population, generations)
        if run.command is experiments.solve:
            is_due = population.generation >= _GENERATIONS_BEFORE_CTRL_C
        else:
            calls += population.generation == run.settings["generations"]
            is_due = calls * len(run.settings.get("algorithms", [kind])) >= _RUNS_BEFORE_CTRL_C
        if is_due and not sent:
            sent = True
            signal.raise_signal(signal.SIGINT)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kind, "evolve", evolve_then_signal)
        yield


def _refuse_local_names() -> None:
    paths = map(str, (Path(__file__).parents[2], sys.prefix, Path.home()))
    names = "|".join(map(re.escape, [*paths, socket.gethostname(), getpass.getuser()]))
    for path in filter(Path.is_file, PLACEHOLDER.rglob("*")):
        # A short name can occur by chance among compressed or packed numbers.
        pattern = rf"(?<!\w)({names})(?!\w)"
        if path.suffix not in (".npz", ".parquet", ".xlsx", ".png") and (
            found := re.search(pattern.encode(), path.read_bytes())
        ):
            raise SystemExit(f"{path} holds {found[0]!r}, which belongs to this machine.")


def _resumed_outcomes() -> Listing:
    folders = {
        name: run.make(Path("undisturbed", name), **runs.UNTRACKED).folder
        for name, run in runs.INTERRUPTED.items()
        if run.algorithm != "memetic"
    }
    for name, budget in runs.EXTENSIONS.items():
        folders[name] = experiments.resume(Path("results", name), **budget, **runs.UNTRACKED).folder
    return {name: outcome(folder) for name, folder in folders.items()}


if __name__ == "__main__":
    for variable in ("SKERRY_RESULTS", "MLFLOW_TRACKING_URI", "MLFLOW_EXPERIMENT_NAME"):
        os.environ.pop(variable, None)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    if (destination := Path(__file__).parent / version("skerry")).exists():
        raise SystemExit(f"{destination} exists. A release is recorded only once.")
    with tempfile.TemporaryDirectory() as temporary, pytest.MonkeyPatch.context() as pictures:
        pictures.setattr("matplotlib.figure.Figure.savefig", lambda _, file, **__: file.write(b"-"))
        record(recorded := Path(temporary, "release"), Path(temporary))
        shutil.move(recorded, destination)
