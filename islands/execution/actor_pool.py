"""Keeping as many Ray actors alive as there is room for, on nodes that have the same Skerry."""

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
from islands.execution.head_calls import Errands
from islands.execution.ray_actor import actor_class, identity
from problems import InputError
from problems.plugin_code import loaded_code

_LOOK_SECONDS = 1.0
_STILLBORN = 10
"""Deaths in a row before a first answer, beyond two for each actor, at which to give up."""


class Call(NamedTuple):
    kind: Literal["identify", "install", "answer"]
    future: Future[bytes]
    request: Any
    tenancy: int


@dataclass(eq=False)
class Actor:
    handle: Any
    node: str | None = None
    """Known once it is up, and its node accepted."""
    calls: deque[Call] = field(default_factory=deque)
    tenancy: int = 0
    """Counts its residents. What an earlier one answers is dropped."""
    warm: bool = False
    present: bool = False
    """Whether it has answered the latest roll call."""


class Event(NamedTuple):
    kind: Literal["up", "warm", "answer", "gone"]
    actor: Actor
    value: Any = None
    """An answer, or the requests that will get none."""


class Crew:
    def __init__(self, wanted: int, crowded: bool, warn: Callable[[str], None]) -> None:
        """If `crowded`, there are `wanted` actors even where there are fewer cores."""
        self.actors: dict[Actor, None] = {}
        self.room = 0
        """How many actors there should be."""
        self.wanted, self._crowded, self._warn = wanted, crowded, warn
        # Actors that each hold a core would wait for ever if there were more of them than cores.
        self._class: Any = ray.remote(num_cpus=0 if crowded else 1)(actor_class())
        # Ray's own thread reports each answer: `ray.wait` takes longer with every worker.
        self._stirred: SimpleQueue[Actor | None] = SimpleQueue()
        self._refused: dict[str, str] = {}
        self._addresses: dict[str, str] = {}
        self._home = ray.get_runtime_context().get_node_id()
        self._turn = secrets.token_hex(8)
        self._stillborn = self._most_room = 0
        self._mourned: dict[str, float] = {}
        self.errands = Errands()
        self._nodes: list[dict[str, Any]] = ray.nodes()
        self._census: Future[list[dict[str, Any]]] | None = None
        self._looked = time.monotonic()
        self._staff()

    @property
    def up(self) -> list[Actor]:
        return [actor for actor in self.actors if actor.present]

    def roll_call(self) -> None:
        """A node's actors die together, but each is missed only when it is next called."""
        for actor in self.up:
            actor.tenancy, actor.present = actor.tenancy + 1, False
            self._call(actor, "identify", None)

    def install(self, actor: Actor, resident: bytes) -> None:
        actor.tenancy, actor.warm = actor.tenancy + 1, False
        # The driver has compiled for its own node, but not the copies of plug-ins that are sent.
        turn = None if actor.node == self._home and not loaded_code() else self._turn
        self._call(actor, "install", None, resident, pickle.dumps(loaded_code()), turn)

    def ask(self, actor: Actor, request: Any) -> None:
        self._call(actor, "answer", request, pickle.dumps(request))

    def next_event(self) -> Event | None:
        """None if there is nothing to tell within a second."""
        self._look()
        try:
            actor = self._stirred.get(timeout=_LOOK_SECONDS)
        except Empty:
            return None
        if not (actor and actor in self.actors and actor.calls and actor.calls[0].future.done()):
            return None
        call = actor.calls[0]
        try:
            value = pickle.loads(call.future.result())
        except RayTaskError as error:
            if call.kind == "answer":
                raise
            cause = f"{type(error.cause).__name__}: {error.cause}"
            return self._refuse(actor, str(actor.node), f"cannot load the work ({cause})")
        except RayError:  # The actor or its node has died, or memory ran out.
            return self._bury(actor)
        actor.calls.popleft()
        if actor.calls and actor.calls[0].future.done():  # It overtook this one.
            self._stirred.put(actor)
        if call.kind == "identify":
            node, found = value
            if found != identity():
                return self._refuse(actor, node, f"has {found}, but this is {identity()}")
            actor.node, actor.present = node, True
            return Event("up", actor)
        if call.tenancy != actor.tenancy:
            return None
        actor.warm, self._stillborn = True, 0
        return Event("warm" if call.kind == "install" else "answer", actor, value)

    def dismiss(self) -> None:
        for actor in list(self.actors):
            self._remove(actor)
        self.errands.finish()

    def _call(self, actor: Actor, kind: Any, request: Any, *arguments: Any) -> None:
        future = getattr(actor.handle, kind).remote(*arguments).future()
        actor.calls.append(Call(kind, future, request, actor.tenancy))
        future.add_done_callback(lambda _: self._stirred.put(actor))

    def _look(self) -> None:
        if self._census and self._census.done():
            if error := self._census.exception():
                raise WorkerError(f"Ray's head does not answer ({error}).")
            self._nodes, self._census = self._census.result(), None
            self._staff()
        elif not self._census and time.monotonic() - self._looked >= _LOOK_SECONDS:
            self._looked, self._census = time.monotonic(), self.errands.send(ray.nodes)
            self._census.add_done_callback(lambda _: self._stirred.put(None))

    def _staff(self) -> None:
        """Start actors for new cores and in the place of dead ones, and call off any too many."""
        nodes = [node for node in self._nodes if node["Alive"]]
        self._addresses |= {node["NodeID"]: node["NodeManagerAddress"] for node in nodes}
        cores = {node["NodeID"]: int(node["Resources"].get("CPU", 0)) for node in nodes}
        usable = sum(count for node, count in cores.items() if node not in self._refused)
        if not usable and (refusals := [self._refused[n] for n in cores if n in self._refused]):
            raise InputError(f"No node can be used. {refusals[0]}")
        self.room = self.wanted if self._crowded else min(self.wanted, usable)
        self._most_room = max(self._most_room, self.room)
        for actor in [actor for actor in reversed(self.actors) if not actor.node]:
            if len(self.actors) > self.room:
                self._remove(actor)
        elsewhere = {"ray.io/node-id": f"!in({','.join(self._refused)})"} if self._refused else None
        while len(self.actors) < self.room:
            actor = Actor(self._class.options(label_selector=elsewhere).remote())
            self.actors[actor] = None
            self._call(actor, "identify", None)

    def _refuse(self, actor: Actor, node: str, fault: str) -> Event:
        if node not in self._refused:
            self._refused[node] = (
                f"The node {self._addresses.get(node, node)} {fault}. "
                "Install there what is installed here, and start its Ray again."
            )
            self._staff()
            self._warn(f"{self._refused[node]} It is left out.")
        return self._remove(actor)

    def _bury(self, actor: Actor) -> Event:
        self._stillborn += not actor.warm
        if self._stillborn > _STILLBORN + 2 * self._most_room:
            raise WorkerError(
                "Ray's workers die as they start, which usually means that memory ran out. "
                "Try fewer workers or islands, or a smaller population."
            )
        if actor.node and time.monotonic() > self._mourned.get(actor.node, 0):
            self._mourned[actor.node] = time.monotonic() + _LOOK_SECONDS  # Once for a whole node.
            where = self._addresses.get(actor.node, "its node")
            self._warn(f"A worker on {where} has died. Its work moves elsewhere.")
        return self._remove(actor)

    def _remove(self, actor: Actor) -> Event:
        self.actors.pop(actor, None)
        # One that is merely cut off must not come back.
        self.errands.send(partial(ray.kill, actor.handle))
        own = (c for c in actor.calls if c.kind == "answer" and c.tenancy == actor.tenancy)
        return Event("gone", actor, [call.request for call in own])
