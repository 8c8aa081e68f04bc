"""Kernels that let a test call the engine's steps one at a time, and the models to call them on.

With NUMBA_DISABLE_JIT=1 the same steps run as plain Python, which needs no compilation.
"""

import math
from copy import deepcopy
from functools import cache

import numba
import numpy as np

from problems.jit.by_reference import by_reference
from problems.jit.decorators import kernel
from problems.jit.rng import random_state
from problems.routing.memetic.depots.selection import list_allowed_depots
from problems.routing.memetic.insertion import stop as stop_module
from problems.routing.memetic.model import DELAY, ROUTES, model_of
from problems.routing.memetic.parameters import MemeticParameters, Settings
from problems.routing.memetic.route_edits import undo
from problems.routing.memetic.rules import WINDOWS
from problems.routing.memetic.search_state import new_search_state
from problems.routing.memetic.sisr.moves import move
from problems.routing.memetic.sisr.recreate import _best_insertion
from problems.routing.memetic.sisr.unassigned import list_unassigned
from problems.routing.memetic.solution_edits import clear, match_shifts, put_depot, remove_jobs
from tests.problems.routing.memetic.harness import generated

SETTINGS = Settings.of(MemeticParameters(removals=4))

# Each instance is small, and has limits that are tight enough to change the best position.
# The long reach of `pdptw` makes it pay to serve other stops between a pickup and its delivery.
_INSTANCES = {
    "lrp": ({}, {"customers": 14, "depots": 3, "depot_room": 1.2, "capacity": 70}),
    "continuous-lrp": ({}, {"customers": 12, "capacity": 70}),
    "hdm-lrp": ({}, {"customers": 14, "depots": 3, "max_duration": 60, "kitchen_room": 1.2}),
    "mcvrp": ({"compartment_unit": 100}, {"customers": 7}),
    "pdptw": ({}, {"requests": 10, "capacity": 70, "window": 300, "reach": 80}),
    "sv-pdptw": ({"waiting_weight": 0.5}, {"requests": 6, "window": 150, "service": 5}),
    "md-pdptw": ({"max_distance": 250}, {"requests": 9, "vehicles": 3, "capacity": 60}),
}
MODELS = [(name, "own") for name in _INSTANCES]
MODELS += [(name, "non-metric") for name in _INSTANCES if name != "continuous-lrp"]

if numba.config.DISABLE_JIT:  # These two are Numba intrinsics, which Python cannot call.
    by_reference = lambda value: value  # noqa: E731
    stop_module.select = lambda condition, one, other: one if condition else other


@cache
def _model_for(name, matrices, seed):
    options, settings = _INSTANCES[name]
    if name == "sv-pdptw" and seed % 2:  # Waiting that costs more than driving rewards detours.
        options = {"waiting_weight": 2}
    problem, instance = generated(name, seed, options, **settings)
    kind = problem.algorithm("memetic")
    model = kind(instance, kind.parameter_class()).formulation.model
    return model if matrices == "own" else _with_noise(model, np.random.default_rng(seed))


def _with_noise(model, rng):
    """Scale each leg at random, so that the matrices are neither symmetric nor metric."""
    times = model.travel_times if model.scalars.rules & WINDOWS else model.times
    costs, times = (legs * rng.uniform(0.5, 1.5, legs.shape) for legs in (model.costs, times))
    return model_of(model.scalars, model.stops, model.depots, costs, model.shifts, times=times)


def searches(name, matrices, seeds=4, moves=15):
    """Yield a model and its search state after each move of a few short, seeded searches."""
    for seed in range(seeds):
        model = deepcopy(_model_for(name, matrices, seed))  # Movable depots change the matrix.
        rng = np.random.default_rng(seed)
        search = new_search_state(model, random_state(np.random.SeedSequence(seed)))
        if numba.config.DISABLE_JIT:
            model, search = _with_attributes(model), _with_attributes(search)
        leg, control = model.costs.mean(), search.control
        control["delay_weight"] = rng.uniform(0.1, 3) * (model.scalars.primary == DELAY)
        control["route_weight"] = leg * (model.scalars.primary == ROUTES)
        control["excess_penalty"] = control["depot_penalty"] = leg
        control["region"], search.region[:] = len(model.stops), range(len(model.stops))
        _start(model, search)
        make_move(model, search, SETTINGS, math.inf)
        for _ in range(moves):
            # Low penalties lead to routes and depots that exceed their limits.
            control["excess_penalty"], control["depot_penalty"] = leg * 10 ** rng.uniform(-2, 1, 2)
            make_move(model, search, SETTINGS, leg * 10 ** rng.uniform(-2, 1))
            yield model, search


def copy_of(search):
    return search._make(array.copy() for array in search)


def _with_attributes(arrays):
    """Let plain Python read a record's fields as attributes, as compiled code does."""

    def field(name):
        return property(lambda record: record[name], lambda record, v: record.__setitem__(name, v))

    def view(array):
        if not (isinstance(array, np.ndarray) and array.dtype.names):
            return array
        record = type("Record", (np.void,), {name: field(name) for name in array.dtype.names})
        return array.view((record, array.dtype))

    return arrays._make(map(view, arrays))


@kernel
def _start(model, search):
    model, search = by_reference(model), by_reference(search)
    clear(model, search)
    for depot in range(len(model.depots)):
        search.sites[depot].allowed = True
        if len(model.points):
            put_depot(model, search, depot, model.points[depot, 0] + 1, model.points[depot, 1])
    list_allowed_depots(model, search)
    match_shifts(model, search)
    list_unassigned(model, search)


@kernel
def make_move(model, search, settings, temperature):
    move(by_reference(model), by_reference(search), by_reference(settings), temperature)


@kernel
def undo_move(model, search):
    model, search = by_reference(model), by_reference(search)
    undo(model, search)
    list_unassigned(model, search)


@kernel
def remove_job(model, search, job):
    model, search = by_reference(model), by_reference(search)
    remove_jobs(model, search, search.nodes[job].slot, job)


@kernel
def scan(model, search, job, slot, bound):
    return _best_insertion(by_reference(model), by_reference(search), job, slot, bound, 0.0)
