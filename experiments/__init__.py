"""The user's side of Skerry: the commands, their result files, MLflow tracking and reports."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from experiments.commands.check import check
    from experiments.commands.download import DownloadError, download
    from experiments.commands.examples import copy_examples, template
    from experiments.commands.generate import generate
    from experiments.commands.grid import grid
    from experiments.commands.inspect import Inspection, inspect
    from experiments.commands.list_problems import describe
    from experiments.commands.pick import PickResult, pick
    from experiments.commands.replay import replay
    from experiments.commands.report import report
    from experiments.commands.resume import resume
    from experiments.commands.run import run
    from experiments.commands.solve import solve
    from experiments.commands.sync import TrackingError, sync
    from experiments.commands.tune import tune
    from experiments.commands.ui import ui
    from experiments.comparisons import Gap, Improvement
    from experiments.datasets.index import describe_datasets
    from experiments.results import Estimate, GridResult, SolveResult, TuneResult

__all__ = [
    "DownloadError",
    "Estimate",
    "Gap",
    "GridResult",
    "Improvement",
    "Inspection",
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
    "inspect",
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
_MODULES = {
    "DownloadError": "commands.download",
    "Estimate": "results",
    "Gap": "comparisons",
    "GridResult": "results",
    "Improvement": "comparisons",
    "Inspection": "commands.inspect",
    "PickResult": "commands.pick",
    "SolveResult": "results",
    "TrackingError": "commands.sync",
    "TuneResult": "results",
    "check": "commands.check",
    "copy_examples": "commands.examples",
    "describe": "commands.list_problems",
    "describe_datasets": "datasets.index",
    "download": "commands.download",
    "generate": "commands.generate",
    "grid": "commands.grid",
    "inspect": "commands.inspect",
    "pick": "commands.pick",
    "replay": "commands.replay",
    "report": "commands.report",
    "resume": "commands.resume",
    "run": "commands.run",
    "solve": "commands.solve",
    "sync": "commands.sync",
    "template": "commands.examples",
    "tune": "commands.tune",
    "ui": "commands.ui",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
