"""What surrounds a run and has no effect on its result: workers, folder, tracking, display."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from experiments.cases import Cases
from experiments.display import Display
from experiments.folder import claimed_folder
from experiments.preloading import preloading
from experiments.sources import PathLike
from experiments.tracking import Destination, Tracker
from islands import Placement, Workers


@dataclass(frozen=True)
class Venue:
    out: Path | None
    placement: Placement
    destination: Destination | None
    display: Display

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
        from problems.compiled import on_first_compilation

        with on_first_compilation(lambda: self.display.say(_COMPILING)):
            load_kernels()

    @contextmanager
    def open(
        self,
        command: str,
        cases: Cases,
        settings: Mapping[str, Any],
        warm_up: Callable[[], None],
        width: int,
    ) -> Iterator[Stage]:
        """Claim a folder, compile, start up to `width` workers and open an MLflow run."""
        for note in cases.notes:
            self.display.warn(note)
        with ExitStack() as stack:
            folder = stack.enter_context(claimed_folder(self.out, f"{command}-{cases.title}"))
            self.warm_up(warm_up)
            tracker = stack.enter_context(Tracker(self.destination, self.display.warn))
            # Entered before the workers, so that its work goes on while they stop.
            helper = stack.enter_context(ThreadPoolExecutor(max_workers=1))
            with ExitStack() as placed:
                if self.placement.workers != 0:
                    self.display.say("Starting workers on Ray.")
                with preloading(self.placement.workers != 0, self.destination is not None):
                    workers = placed.enter_context(self.placement.open(width))
                tracker.start(command, cases, settings, folder)
                stage = Stage(folder, workers, tracker, [])
                yield stage
                pending = [helper.submit(task) for task in stage.closing_tasks]
            for task in pending:
                task.result()


@dataclass(frozen=True)
class Stage:
    folder: Path
    workers: Workers
    tracker: Tracker
    closing_tasks: list[Callable[[], None]]
    """Done in order while the workers stop, which is a second or two of waiting."""


_COMPILING = "Compiling the algorithm. This happens once, and takes some seconds."
