import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from islands import Placement

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


_NEEDS_THE_MARK = "A test that starts Ray needs pytest.mark.ray"


@pytest.hookimpl(tryfirst=True)  # Before `-m` selects by these marks.
def pytest_collection_modifyitems(items):
    for item in items:
        if "two_workers" in item.fixturenames:
            item.add_marker("ray")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Fail a test that starts Ray without the mark, so that `make test-fast` never needs Ray.

    This is a hook, because a fixture would not cover the fixtures of a wider scope.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("RAY_ADDRESS", raising=False)
        if not item.get_closest_marker("ray"):
            patch.setattr("ray.init", lambda *_, **__: pytest.fail(_NEEDS_THE_MARK))
            # This reaches subprocesses too. Skerry refuses it as an address, and quotes it.
            patch.setenv("RAY_ADDRESS", _NEEDS_THE_MARK)
        return (yield)


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """No test writes to the checkout, or to a server that the developer's shell names."""
    monkeypatch.chdir(tmp_path)
    for name in ("SKERRY_RESULTS", "MLFLOW_TRACKING_URI", "MLFLOW_EXPERIMENT_NAME"):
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
    with Placement(workers=2).open(at_most=2) as workers:
        yield workers
