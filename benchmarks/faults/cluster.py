"""A Ray cluster on one Linux machine: each node in a network namespace of its own. Needs root.

The namespaces are joined to each other and to nothing else. The head has no cores for workers,
and the other nodes cannot see the folder in which the driver works.
"""

import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

import psutil

from experiments.tracking.mlflow_store import OFFLINE
from problems.cache import cache_root

HEAD = "10.77.0.1"
ADDRESS = f"{HEAD}:6379"
MLFLOW = "http://127.0.0.1:5000"
"""The address within the head's namespace."""
BIN = Path(sys.executable).parent


def is_possible() -> bool:
    if not all(map(shutil.which, ("ip", "unshare", "nsenter"))):
        return False
    probe = ["unshare", "--net", "--mount", "ip", "link", "add", "probe", "type", "bridge"]
    return subprocess.run(probe, capture_output=True).returncode == 0


def wait_until(condition: Callable[[], Any], what: str, seconds: float = 180) -> Any:
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Timed out while waiting for {what}.")
        time.sleep(0.1)
    return found


class Program:
    """A process that was started here, with all that it starts. Nothing else is ever killed."""

    def __init__(self, command: list[Any], log: Path, environment: Mapping[str, str], cwd: Path):
        self._log, self._mark = log, secrets.token_hex(8)
        marked = {**environment, "SKERRY_TEST_MARK": self._mark, "SPT_NOENV": "1"}
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                list(map(str, command)),
                env=marked,
                cwd=cwd,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )

    @property
    def output(self) -> str:
        return self._log.read_text(errors="replace")

    @property
    def running(self) -> bool:
        return self.process.poll() is None

    def wait_for(self, text: str) -> None:
        wait_until(lambda: text in self.output or not self.running, f"{text!r} in {self._log}")
        if text not in self.output:
            raise RuntimeError(f"It ended without {text!r}:\n{self.output}")

    def family(self) -> list[psutil.Process]:
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("SKERRY_TEST_MARK") == self._mark:
                    found.append(process)
        return found

    def workers(self) -> list[psutil.Process]:
        """The processes of Skerry's actors."""
        found = []
        for process in self.family():
            with suppress(psutil.Error):
                found += [process] * process.name().startswith("ray::Worker")
        return found

    def kill(self) -> None:
        while family := self.family():
            for process in family:
                with suppress(psutil.Error):
                    process.kill()
            self.process.wait()


class Cluster:
    def __init__(self, work: Path, scratch: Path) -> None:
        self.work, self._scratch = work, scratch
        self._programs: list[Program] = []
        self._numbers = count(2)
        (scratch / "home").mkdir()
        # With this file, the head does not ask any cloud's metadata service where it is.
        (scratch / "home" / "ray_bootstrap_config.yaml").write_text("{}")
        dropped = ("RAY_", "MLFLOW_", "SKERRY_RESULTS")
        self._environment = {
            **{
                k: v
                for k, v in os.environ.items()
                if not k.startswith(dropped) and "proxy" not in k.lower()
            },
            **OFFLINE,
            "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
            "HOME": str(scratch / "home"),
            "SKERRY_CACHE": str(cache_root()),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_health_check_period_ms": "1000",
        }

    def start_head(self, dashboard: bool) -> None:
        script = (
            "ip link set lo up && ip link add hub type bridge && "
            f"ip address add {HEAD}/24 dev hub && ip link set hub up && echo ready && exec sleep 1d"
        )
        self._hub = self._start(["unshare", "--net", "sh", "-c", script])
        self._hub.wait_for("ready")
        flags = ["--head", "--temp-dir", self._scratch / "ray", f"--include-dashboard={dashboard}"]
        self.on_head(*_ray_start(HEAD, 0), *flags).wait_for("Ray runtime started")

    def start_node(self, **variables: str) -> Program:
        """Start a node with one core."""
        number = next(self._numbers)
        address = f"10.77.0.{number}"
        script = (
            'mount -t tmpfs none "$0" && echo unplugged && '
            "until ip link show wire >/dev/null 2>&1; do sleep 0.05; done && ip link set lo up && "
            f'ip address add {address}/24 dev wire && ip link set wire up && exec "$@"'
        )
        command = ["unshare", "--net", "--mount", "sh", "-c", script, self.work]
        node = self._start([*command, *_ray_start(address, 1), "--address", ADDRESS], variables)
        node.wait_for("unplugged")
        plug = (
            f"ip link add port{number} type veth peer name wire netns {node.process.pid} && "
            f"ip link set port{number} master hub up"
        )
        subprocess.run([*self._entering_head, "sh", "-c", plug], check=True)
        node.wait_for("Ray runtime started")
        return node

    def start_mlflow(self) -> Program:
        """Start an MLflow server. Its store is `mlflow.db` in the working folder."""
        store = ["--backend-store-uri", f"sqlite:///{self.work}/mlflow.db"]
        quiet = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_ENABLE_AI_GATEWAY": "false"}
        quiet |= {"DOCKER_HOST": f"unix://{self._scratch}/none", "TMPDIR": str(self._scratch)}
        server = self.on_head("mlflow", "server", "--workers", 1, *store, **quiet)
        server.wait_for("Application startup complete")
        return server

    def skerry(self, *arguments: Any) -> Program:
        return self.on_head("skerry", *arguments, "--address", ADDRESS)

    def on_head(self, *command: Any, **variables: str) -> Program:
        return self._start([*self._entering_head, *command], variables, self.work)

    def stop(self) -> None:
        for program in reversed(self._programs):
            program.kill()

    @property
    def _entering_head(self) -> list[str]:
        return ["nsenter", "--target", str(self._hub.process.pid), "--net"]

    def _start(
        self,
        command: list[Any],
        variables: Mapping[str, str] | None = None,
        cwd: Path | None = None,
    ) -> Program:
        log = self._scratch / f"{len(self._programs)}.log"
        environment = self._environment | dict(variables or {})
        self._programs.append(Program(command, log, environment, cwd or self._scratch))
        return self._programs[-1]


@contextmanager
def running_cluster(work: Path, dashboard: bool = False) -> Iterator[Cluster]:
    """Start a head, to which nodes can be added."""
    with tempfile.TemporaryDirectory(prefix="sk") as scratch:  # Ray's sockets need short paths.
        cluster = Cluster(work, Path(scratch))
        try:
            cluster.start_head(dashboard)
            yield cluster
        finally:
            cluster.stop()


def _ray_start(address: str, cores: int) -> list[Any]:
    size = ["--num-cpus", cores, "--object-store-memory", 100 * 2**20]
    quiet = ["--disable-usage-stats", "--include-log-monitor=false"]
    return ["ray", "start", "--block", *quiet, "--node-ip-address", address, *size]
