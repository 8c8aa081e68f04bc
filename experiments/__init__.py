"""What a user touches: the commands, their result files, MLflow, plots and reports."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from experiments.catalogue import describe, generate
    from experiments.checking import check
    from experiments.datasets.fetching import DownloadError, download
    from experiments.datasets.index import describe_datasets
    from experiments.gridding import grid
    from experiments.picking import PickResult, pick
    from experiments.plans.comparing import Gap, Improvement
    from experiments.replaying import replay
    from experiments.reports.building import report
    from experiments.results import Estimate, GridResult, SolveResult, TuneResult
    from experiments.resuming import resume
    from experiments.running import run
    from experiments.shipped import copy_examples, template
    from experiments.solving import solve
    from experiments.studying import tune
    from experiments.tracking import TrackingError, sync
    from experiments.viewer import ui

__all__ = [
    "DownloadError",
    "Estimate",
    "Gap",
    "GridResult",
    "Improvement",
    "PickResult",
    "SolveResult",
    "TrackingError",
    "TuneResult",
    "check",
    "copy_examples",
    "describe",
    "describe_datasets",
    "download",
    "generate",
    "grid",
    "pick",
    "replay",
    "report",
    "resume",
    "run",
    "solve",
    "sync",
    "template",
    "tune",
    "ui",
]

# Names are imported on first use, so that `skerry --help` need not wait for NumPy.
_HOMES = {
    "DownloadError": "datasets.fetching",
    "Estimate": "results",
    "Gap": "plans.comparing",
    "GridResult": "results",
    "Improvement": "plans.comparing",
    "PickResult": "picking",
    "SolveResult": "results",
    "TrackingError": "tracking",
    "TuneResult": "results",
    "check": "checking",
    "copy_examples": "shipped",
    "describe": "catalogue",
    "describe_datasets": "datasets.index",
    "download": "datasets.fetching",
    "generate": "catalogue",
    "grid": "gridding",
    "pick": "picking",
    "replay": "replaying",
    "report": "reports.building",
    "resume": "resuming",
    "run": "running",
    "solve": "solving",
    "sync": "tracking",
    "template": "shipped",
    "tune": "studying",
    "ui": "viewer",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
