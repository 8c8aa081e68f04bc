"""What surrounds a run and has no effect on its result: workers, folder, tracking, display."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import psutil

from experiments.formatting import counted
from experiments.inputs.instances import Cases
from experiments.inputs.sources import PathLike
from experiments.runtime.preload import preloading
from experiments.runtime.progress import Display
from experiments.storage.manifest import Logbook
from experiments.storage.run_config import Command
from experiments.storage.run_directory import claimed_folder, has_results
from experiments.tracking.mlflow_store import Destination
from experiments.tracking.tracker import Tracker
from islands import Placement, Workers
from problems.exact import EXACT


@dataclass(frozen=True)
class Venue:
    out: Path | None
    placement: Placement
    destination: Destination | None
    display: Display
    logbook: Logbook | None = None
    """Of a run that is resumed. Its folder is already locked."""

    @classmethod
    def of(
        cls,
        out: PathLike | None,
        workers: int | None,
        address: str | None,
        tracking_uri: str | None,
        tracking: bool,
        progress: bool,
    ) -> Self:
        return cls(
            out=None if out is None else Path(out),
            placement=Placement.parse({"workers": workers, "address": address}),
            destination=Destination.of(tracking_uri) if tracking else None,
            display=Display(progress),
        )

    def warm_up(self, load_kernels: Callable[[], None]) -> None:
        from problems.jit.decorators import on_first_compilation

        with on_first_compilation(lambda: self.display.say(_COMPILING)):
            load_kernels()

    @contextmanager
    def open(
        self,
        command: Command,
        cases: Cases,
        settings: Mapping[str, Any],
        warm_up: Callable[[], None],
        width: int,
    ) -> Iterator[Stage]:
        """Claim a folder, compile, start up to `width` workers and open an MLflow run."""
        for note in cases.notes:
            self.display.warn(note)
        with ExitStack() as stack:
            logbook = self.logbook or self._new_logbook(stack, f"{command}-{cases.title}")
            logbook.begin(command, cases, settings)
            hint = stack.enter_context(ExitStack())
            hint.enter_context(self._pointing_to_resume(logbook, settings))
            self.warm_up(warm_up)
            width = self.affordable(cases, width)
            with Tracker(self.destination, logbook, self.display.warn) as tracker:
                # Entered before the workers, so that its work goes on while they stop.
                with ThreadPoolExecutor(max_workers=1) as helper, ExitStack() as placed:
                    if self.placement.workers != 0:
                        self.display.say("Starting workers on Ray.")
                    with preloading(self.placement.workers != 0, self.destination is not None):
                        workers = placed.enter_context(
                            self.placement.open(width, self.display.warn)
                        )
                    tracker.start(command, cases, settings)
                    logbook.write_run_file(command, cases, settings, mlflow_run_id=tracker.run_id)
                    stage = Stage(logbook, workers, tracker, [])
                    yield stage
                    if tracker.status != "FINISHED":
                        hint.close()  # Now, since stopping a Ray that has died can be fatal.
                    closing = helper.submit(stage.close)
                closing.result()
            logbook.finished = tracker.status == "FINISHED"
            logbook.save()

    def affordable(self, cases: Cases, width: int) -> int:
        """Each local worker will hold the matrices that this process has just built."""
        cluster = self.placement.address or os.environ.get("RAY_ADDRESS")
        chosen = self.placement.workers is not None or cluster
        if chosen or max(map(cases.problem.size, cases.instances)) < _MANY_STOPS:
            return width
        each = psutil.Process().memory_info().rss * _BUILDING_SHARE
        room = max(1, int(psutil.virtual_memory().available // each))
        if room < min(width, os.cpu_count() or 1):
            self.display.warn(
                f"Memory allows for {counted(room, 'worker')} of {each / 1e9:.1f} GB."
            )
            return room
        return width

    def _new_logbook(self, stack: ExitStack, label: str) -> Logbook:
        logbook = Logbook(folder=stack.enter_context(claimed_folder(self.out, label)))
        if self.destination:
            logbook.tracked = True
            logbook.tracking_uri = self.destination.storable_uri
        return logbook

    @contextmanager
    def _pointing_to_resume(self, logbook: Logbook, settings: Mapping[str, Any]) -> Iterator[None]:
        try:
            yield
        finally:
            resumable = settings.get("algorithm") != EXACT and has_results(logbook.folder)
            if resumable and not logbook.finished:
                words = ["skerry", "resume", str(logbook.folder)]
                for name, value in self.placement.model_dump(exclude_none=True).items():
                    words += [f"--{name}", str(value)]
                self.display.warn(f"To go on from here: {shlex.join(words)}")


@dataclass(frozen=True)
class Stage:
    logbook: Logbook
    workers: Workers
    tracker: Tracker
    closing_tasks: list[Callable[[], None]]
    """Done in order while the workers stop, which is a second or two of waiting."""

    @property
    def folder(self) -> Path:
        return self.logbook.folder

    def close(self) -> None:
        for task in self.closing_tasks:
            task()
        self.tracker.finish()


_MANY_STOPS = 2000
_BUILDING_SHARE = 1.3
"""A matrix is copied while it is built."""
_COMPILING = "Compiling the algorithm. This happens once, and takes up to a minute."
