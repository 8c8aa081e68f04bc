"""The Ray actor, and what it does on its node."""

import gc
import hashlib
import pickle
import tempfile
from contextlib import ExitStack
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock

from islands.execution.base import Resident
from problems.plugin_code import Code, provide


def actor_class() -> Any:
    """A class from inside a function travels by value, so a node without Skerry can say so."""

    class Worker:
        """Messages are bytes: Ray would hand over arrays read-only, a new type to Numba."""

        def identify(self) -> bytes:
            import ray

            try:
                from islands.execution.ray_actor import identity

                found = identity()
            except Exception as error:
                found = f"no Skerry that works ({error})"
            return pickle.dumps((ray.get_runtime_context().get_node_id(), found))

        def install(self, resident: bytes, plugins: bytes, turn: str | None) -> bytes:
            from islands.execution.ray_actor import lodge

            self._resident = lodge(resident, pickle.loads(plugins), turn)
            return pickle.dumps(None)

        def answer(self, request: bytes) -> bytes:
            return pickle.dumps(self._resident(pickle.loads(request)))

    return Worker


@cache
def identity() -> str:
    """The version, and a checksum of the code that workers run: checkouts share a version."""
    digest, root = hashlib.sha256(), Path(__file__).parents[2]
    for package in ("problems", "islands", "tuning"):
        for source in sorted((root / package).rglob("*.py"), key=lambda path: path.parts):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"Skerry {version('skerry')} (code {digest.hexdigest()[:8]})"


def lodge(pickled: bytes, plugins: list[Code], turn: str | None) -> Resident:
    """Of a node's workers with the same `turn`, the first compiles while the others wait."""
    gc.unfreeze()
    for code in plugins:
        provide(code)
    resident: Resident = pickle.loads(pickled)
    with ExitStack() as stack:
        if turn:
            done = Path(tempfile.gettempdir()) / f"skerry-{turn}"
            stack.enter_context(FileLock(f"{done}.lock"))
            if done.exists():
                stack.close()
            else:
                stack.callback(done.touch)
        resident.warm_up()
    gc.freeze()  # Each full collection would otherwise walk through all of Numba and Ray.
    return resident
