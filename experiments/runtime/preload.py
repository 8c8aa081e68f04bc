"""Importing slow libraries while Ray starts, which is mostly waiting."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from threading import Thread

from experiments.tracking.mlflow_store import import_mlflow


@contextmanager
def preloading(with_mlflow: bool) -> Iterator[None]:
    """Import in the background what a run's results will need, and wait for it at the end."""
    # Import Ray first, because two threads should not import one module at once.
    import_module("islands.execution.ray_session")
    thread = Thread(target=_load, args=(with_mlflow,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        thread.join()


def _load(with_mlflow: bool) -> None:
    with suppress(Exception):  # The import that needs a module will report any error.
        if with_mlflow:
            import_mlflow()
            import_module("mlflow.store.tracking.sqlalchemy_store")
        for name in ("pyarrow.parquet", "experiments.reports.solve"):
            import_module(name)
