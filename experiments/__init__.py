"""What a user touches: the commands, their result files, MLflow, plots and reports."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from experiments.catalogue import describe, generate
    from experiments.checking import check
    from experiments.gridding import grid
    from experiments.replaying import replay
    from experiments.reports.building import report
    from experiments.results import Estimate, GridResult, SolveResult, TuneResult
    from experiments.resuming import resume
    from experiments.running import run
    from experiments.solving import solve
    from experiments.studying import tune
    from experiments.tracking import TrackingError, sync
    from experiments.viewer import ui

__all__ = [
    "Estimate",
    "GridResult",
    "SolveResult",
    "TrackingError",
    "TuneResult",
    "check",
    "describe",
    "generate",
    "grid",
    "replay",
    "report",
    "resume",
    "run",
    "solve",
    "sync",
    "tune",
    "ui",
]

# Names are imported on first use, so that `skerry --help` need not wait for NumPy.
_HOMES = {
    "Estimate": "results",
    "GridResult": "results",
    "SolveResult": "results",
    "TrackingError": "tracking",
    "TuneResult": "results",
    "check": "checking",
    "describe": "catalogue",
    "generate": "catalogue",
    "grid": "gridding",
    "replay": "replaying",
    "report": "reports.building",
    "resume": "resuming",
    "run": "running",
    "solve": "solving",
    "sync": "tracking",
    "tune": "studying",
    "ui": "viewer",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
