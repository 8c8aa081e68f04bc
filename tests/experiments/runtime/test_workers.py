import psutil

from experiments.inputs.reader import read_inputs
from experiments.runtime.context import RunContext
from experiments.runtime.workers import workers_that_fit


def test_a_large_instance_gets_no_more_local_workers_than_memory_allows(monkeypatch, capsys):
    stops = {"x": range(2000), "y": range(2000), "demand": [1] * 2000}
    inputs = read_inputs("continuous-lrp", stops, {"vehicle_capacity": 9, "depot_cost": 1})
    free = psutil.virtual_memory()._replace(available=2 * psutil.Process().memory_info().rss)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: free)
    monkeypatch.setattr("islands.execution.ray_session.local_cores", lambda: 8)
    monkeypatch.delenv("RAY_ADDRESS")
    contexts = [RunContext.of(None, n, None, None, False, False) for n in (None, 4)]
    counts = [workers_that_fit(4, inputs, context) for context in contexts]
    assert counts == [1, 4]
    assert "Memory allows for 1 worker" in capsys.readouterr().err
