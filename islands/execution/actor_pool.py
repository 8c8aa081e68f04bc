"""A pool of Ray actors that follows the cluster's size and replaces actors that die.

It uses only nodes that have the same Skerry as the driver. Ray's own restarts are not used, since
they would bring an actor back without its task.
"""

import pickle
import secrets
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Literal, NamedTuple

import ray
from ray.exceptions import RayError, RayTaskError

from islands.execution.base import WorkerError
from islands.execution.head_calls import HeadCalls
from islands.execution.ray_actor import actor_class, code_version
from problems import InputError
from problems.plugin_code import loaded_sources

_POLL_SECONDS = 1.0
_MAX_STARTUP_DEATHS = 10
"""The pool gives up when this many actors, plus two for each place, die in a row as they start."""

_Method = Literal["identify", "install", "answer"]
EventKind = Literal["ready", "installed", "answer", "removed"]


class _RemoteCall(NamedTuple):
    """A call of an actor's method whose result has not been handled yet."""

    method: _Method
    future: Future[bytes]
    request: Any
    task_number: int


@dataclass(eq=False)
class Actor:
    handle: Any
    node: str | None = None
    """The id of its node, once the actor has started and the node has been accepted."""
    calls: deque[_RemoteCall] = field(default_factory=deque)
    task_number: int = 0
    """Goes up whenever its task is replaced or dropped. Answers of earlier tasks are ignored."""
    installed: bool = False
    """Whether its task is loaded and warmed up."""
    ready: bool = False
    """Whether it has answered the latest ping."""


class Event(NamedTuple):
    kind: EventKind
    actor: Actor
    value: Any = None
    """The answer, or for a removed actor the list of requests that it did not answer."""


class ActorPool:
    def __init__(self, max_size: int, oversubscribe: bool, warn: Callable[[str], None]) -> None:
        """With `oversubscribe`, there are `max_size` actors even if there are fewer cores."""
        self.actors: dict[Actor, None] = {}
        """An ordered set."""
        self.max_size = max_size
        self.target_size = 0
        """How many actors there should be on the nodes that are now alive."""
        self.head_calls = HeadCalls()
        self._oversubscribe, self._warn = oversubscribe, warn
        # Actors that each hold a core would wait for ever if there were more of them than cores.
        self._class: Any = ray.remote(num_cpus=0 if oversubscribe else 1)(actor_class())
        # Ray's own thread puts an actor here when a call ends. `ray.wait` would take longer with
        # every worker. None means that the list of nodes has arrived.
        self._completions: SimpleQueue[Actor | None] = SimpleQueue()
        self._refused: dict[str, str] = {}
        """For each node that is not used, the message that says why."""
        self._addresses: dict[str, str] = {}
        self._driver_node = ray.get_runtime_context().get_node_id()
        self._compile_lock = secrets.token_hex(8)
        self._startup_deaths = self._peak_target_size = 0
        self._no_warning_until: dict[str, float] = {}
        self._nodes: list[dict[str, Any]] = ray.nodes()
        self._node_query: Future[list[dict[str, Any]]] | None = None
        self._polled_at = time.monotonic()
        self._resize()

    @property
    def ready_actors(self) -> list[Actor]:
        return [actor for actor in self.actors if actor.ready]

    def ping_all(self) -> None:
        """Find out which actors are still alive, and ignore what their present tasks answer.

        A node's actors die together, but Ray reports each death only at that actor's next call.
        """
        for actor in self.ready_actors:
            actor.task_number, actor.ready = actor.task_number + 1, False
            self._call(actor, "identify", None)

    def install(self, actor: Actor, task: bytes) -> None:
        actor.task_number, actor.installed = actor.task_number + 1, False
        # The driver has compiled for its own node, but not the copies of plug-ins that it sends.
        is_compiled = actor.node == self._driver_node and not loaded_sources()
        lock = None if is_compiled else self._compile_lock
        self._call(actor, "install", None, task, pickle.dumps(loaded_sources()), lock)

    def submit(self, actor: Actor, request: Any) -> None:
        self._call(actor, "answer", request, pickle.dumps(request))

    def next_event(self) -> Event | None:
        """Wait for up to a second. Return None if there is nothing to report."""
        self._poll_nodes()
        try:
            actor = self._completions.get(timeout=_POLL_SECONDS)
        except Empty:
            return None
        if not (actor and actor in self.actors and actor.calls and actor.calls[0].future.done()):
            return None
        call = actor.calls[0]
        try:
            value = pickle.loads(call.future.result())
        except RayTaskError as error:
            if call.method == "answer":
                raise
            cause = f"{type(error.cause).__name__}: {error.cause}"
            return self._refuse_node(actor, str(actor.node), f"cannot load the work ({cause})")
        except RayError:  # The actor or its node has died, or memory ran out.
            return self._handle_death(actor)
        actor.calls.popleft()
        if actor.calls and actor.calls[0].future.done():  # The next call was reported first.
            self._completions.put(actor)
        if call.method == "identify":
            node, found = value
            if found != code_version():
                return self._refuse_node(actor, node, f"has {found}, but this is {code_version()}")
            actor.node, actor.ready = node, True
            return Event("ready", actor)
        if call.task_number != actor.task_number:
            return None
        actor.installed, self._startup_deaths = True, 0
        return Event("installed" if call.method == "install" else "answer", actor, value)

    def shutdown(self) -> None:
        for actor in list(self.actors):
            self._remove(actor)
        self.head_calls.shutdown()

    def _call(self, actor: Actor, method: _Method, request: Any, *arguments: Any) -> None:
        future = getattr(actor.handle, method).remote(*arguments).future()
        actor.calls.append(_RemoteCall(method, future, request, actor.task_number))
        future.add_done_callback(lambda _: self._completions.put(actor))

    def _poll_nodes(self) -> None:
        """Ask the head for its nodes once a second, and resize the pool when the list arrives."""
        if self._node_query and self._node_query.done():
            if error := self._node_query.exception():
                raise WorkerError(f"Ray's head does not answer ({error}).")
            self._nodes, self._node_query = self._node_query.result(), None
            self._resize()
        elif not self._node_query and time.monotonic() - self._polled_at >= _POLL_SECONDS:
            self._polled_at, self._node_query = time.monotonic(), self.head_calls.submit(ray.nodes)
            self._node_query.add_done_callback(lambda _: self._completions.put(None))

    def _resize(self) -> None:
        """Start actors for new cores and for dead actors. Cancel surplus ones that still wait."""
        nodes = [node for node in self._nodes if node["Alive"]]
        self._addresses |= {node["NodeID"]: node["NodeManagerAddress"] for node in nodes}
        cores = {node["NodeID"]: int(node["Resources"].get("CPU", 0)) for node in nodes}
        usable = sum(count for node, count in cores.items() if node not in self._refused)
        if not usable and (refusals := [self._refused[n] for n in cores if n in self._refused]):
            raise InputError(f"No node can be used. {refusals[0]}")
        self.target_size = self.max_size if self._oversubscribe else min(self.max_size, usable)
        self._peak_target_size = max(self._peak_target_size, self.target_size)
        for actor in [actor for actor in reversed(self.actors) if not actor.node]:
            if len(self.actors) > self.target_size:
                self._remove(actor)
        selector = {"ray.io/node-id": f"!in({','.join(self._refused)})"} if self._refused else None
        while len(self.actors) < self.target_size:
            actor = Actor(self._class.options(label_selector=selector).remote())
            self.actors[actor] = None
            self._call(actor, "identify", None)

    def _refuse_node(self, actor: Actor, node: str, reason: str) -> Event:
        if node not in self._refused:
            self._refused[node] = (
                f"The node {self._addresses.get(node, node)} {reason}. "
                "Install there what is installed here, and start its Ray again."
            )
            self._resize()
            self._warn(f"{self._refused[node]} It is left out.")
        return self._remove(actor)

    def _handle_death(self, actor: Actor) -> Event:
        self._startup_deaths += not actor.installed
        if self._startup_deaths > _MAX_STARTUP_DEATHS + 2 * self._peak_target_size:
            raise WorkerError(
                "Ray's workers die as they start, which usually means that memory ran out. "
                "Try fewer workers or islands, or a smaller population."
            )
        # When a whole node dies, one warning is enough for all its actors.
        if actor.node and time.monotonic() > self._no_warning_until.get(actor.node, 0):
            self._no_warning_until[actor.node] = time.monotonic() + _POLL_SECONDS
            where = self._addresses.get(actor.node, "its node")
            self._warn(f"A worker on {where} has died. Its work moves elsewhere.")
        return self._remove(actor)

    def _remove(self, actor: Actor) -> Event:
        self.actors.pop(actor, None)
        # An actor that has only lost its connection must not come back.
        self.head_calls.submit(partial(ray.kill, actor.handle))
        unanswered = [
            call.request
            for call in actor.calls
            if call.method == "answer" and call.task_number == actor.task_number
        ]
        return Event("removed", actor, unanswered)
