"""Starting and stopping Ray so that it contacts no address that the user did not name."""

import ipaddress
import logging
import os
import secrets
import signal
import socket
import sys
import threading
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import DEFAULT, patch
from urllib.parse import urlsplit

import ray
from ray._private import ray_constants, services
from ray._private.node import Node
from ray._private.utils import get_num_cpus
from ray._raylet import AuthenticationTokenLoader  # type: ignore[attr-defined]
from ray.exceptions import AuthenticationError
from ray.job_config import JobConfig

from islands.execution.base import WorkerError
from islands.interrupts import uninterrupted
from problems import InputError

_OBJECT_STORE_BYTES = 256 * 2**20  # Messages are small; the default is a third of all memory.
# On other systems, Ray needs the shared process group to end its processes after a crash.
_OWN_GROUP: dict[str, Any] = {"process_group": 0} if sys.platform == "linux" else {}


def local_cores() -> int:
    """The cores that this process may use, within any container's quota."""
    cores = int(get_num_cpus(override_docker_cpu_warning=True))
    if hasattr(os, "sched_getaffinity"):
        cores = min(cores, len(os.sched_getaffinity(0)))
    return max(1, cores)


def cluster_cores() -> int:
    return max(1, int(ray.cluster_resources().get("CPU", 0)))


def free_cores() -> int:
    return int(ray.available_resources().get("CPU", 0))


def is_running() -> bool:
    running: bool = ray.is_initialized()
    return running


@contextmanager
def local_ray(cores: int) -> Iterator[None]:
    """Start a private Ray on loopback, with a token that is never written to disk."""
    with ExitStack() as stack:
        stack.enter_context(_offline_settings(loopback=True))
        stack.callback(AuthenticationTokenLoader.instance().reset_cache)
        stack.enter_context(_environment(RAY_AUTH_TOKEN=secrets.token_hex(32)))
        AuthenticationTokenLoader.instance().reset_cache()

        stack.callback(uninterrupted()(ray.shutdown), wait_for_processes=True)
        with (
            uninterrupted(),  # Ray cannot stop the processes of a start that was cut short.
            # Even without a dashboard and with usage statistics off, the API server asks three
            # metadata addresses which cloud it is on. It has no other work here, and nor has the
            # autoscaler's monitor; the two also take a third of Ray's time to start and stop.
            patch.multiple(Node, start_api_server=DEFAULT, start_monitor=DEFAULT),
            # Ctrl-C must reach Skerry alone, which then saves its work and stops Ray.
            patch.object(services, "ConsolePopen", partial(services.ConsolePopen, **_OWN_GROUP)),
        ):
            try:
                _init(
                    address="local",
                    num_cpus=cores,
                    num_gpus=0,
                    include_dashboard=False,
                    object_store_memory=_OBJECT_STORE_BYTES,
                )
            except Exception as error:  # Ray raises the bare class when a process will not start.
                raise WorkerError(
                    f"Ray did not start: {error}\nTo work without Ray, set workers to 0."
                ) from error
        yield


@contextmanager
def cluster_ray(address: str) -> Iterator[None]:
    """Connect to a running cluster."""
    loopback = address != "auto" and _probe(address)
    with _offline_settings(loopback):
        try:
            try:
                _init(address=address)
            except (ConnectionError, AuthenticationError, RuntimeError, ValueError) as error:
                raise InputError(f"Ray at {address} cannot be joined: {error}") from error
            yield
        finally:
            ray.shutdown()


def _probe(address: str) -> bool:
    """Fail at once where Ray would retry for minutes. Return whether the address is loopback."""
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        if not (parts.hostname and parts.port):
            raise ValueError(address)
        with socket.create_connection((parts.hostname, parts.port), timeout=10) as connection:
            return ipaddress.ip_address(connection.getpeername()[0]).is_loopback
    except ValueError:
        raise InputError(f'The Ray address "{address}" is not HOST:PORT or "auto".') from None
    except OSError as error:
        raise InputError(
            f"Nothing answers at the Ray address {address} ({error.strerror or error}). "
            "Start the cluster, or leave the address out to use this machine."
        ) from None


def _init(**options: Any) -> None:
    """Call `ray.init`, and restore the SIGTERM handler that it replaces."""
    handler = signal.getsignal(signal.SIGTERM)
    try:
        ray.init(
            job_config=_JobConfig(), logging_level=logging.ERROR, log_to_driver=False, **options
        )
    finally:
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)


class _JobConfig(JobConfig):
    """Lets workers import only from where the driver does.

    Ray adds the working directory, where a user's own `problems.py` would hide the package.
    """

    def _serialize(self) -> Any:
        own = {Path(entry).resolve() for entry in sys.path}
        self._py_driver_sys_path: list[str] = [
            entry for entry in self._py_driver_sys_path if Path(entry).resolve() in own
        ]
        return super()._serialize()


@contextmanager
def _offline_settings(loopback: bool) -> Iterator[None]:
    """Turn off the features of Ray that contact other addresses, or start `uv` again.

    New Ray processes read the environment. This process read it when it imported Ray, so its
    constants are changed too.
    """
    variables = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}
    constants = {"RAY_ENABLE_UV_RUN_RUNTIME_ENV": False}
    if loopback:  # Otherwise Ray finds its own address through a public one, and listens there.
        variables["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"
        constants["ENABLE_RAY_CLUSTER"] = False
    with _environment(**variables), _overridden(vars(ray_constants), constants):
        yield


def _environment(**variables: str) -> AbstractContextManager[None]:
    return _overridden(os.environ, variables)


@contextmanager
def _overridden(mapping: MutableMapping[str, Any], values: Mapping[str, Any]) -> Iterator[None]:
    before = {name: mapping[name] for name in values if name in mapping}
    mapping.update(values)
    try:
        yield
    finally:
        for name in values.keys() - before.keys():
            mapping.pop(name, None)
        mapping.update(before)
