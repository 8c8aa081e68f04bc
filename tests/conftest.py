import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from islands import Placement

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """No test writes to the checkout, or to a server that the developer's shell names."""
    monkeypatch.chdir(tmp_path)
    for name in ("SKERRY_RESULTS", "MLFLOW_TRACKING_URI", "MLFLOW_EXPERIMENT_NAME", "RAY_ADDRESS"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(autouse=True)
def _unrendered(request, monkeypatch):
    """Pictures are laid out everywhere, but rendering them takes longer than most tests do."""
    if request.node.get_closest_marker("pictures") or request.node.get_closest_marker("kernels"):
        return
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda _, file, **__: file.write(b"-"))


@pytest.fixture
def public_data():
    if not (folder := os.environ.get("SKERRY_BENCHMARKS")):
        pytest.skip("SKERRY_BENCHMARKS is not set")
    return Path(folder)


@pytest.fixture(scope="module")
def two_workers():
    """A real local Ray, kept for a module. Further placements in that module join it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("RAY_ADDRESS", raising=False)
        with Placement(workers=2).open(at_most=2) as workers:
            yield workers
