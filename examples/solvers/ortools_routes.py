"""OR-Tools on pickup and delivery, by guided local search. The seed picks the first solution.

Tables are handed over whole, so that the search never calls back into Python.
"""

from datetime import timedelta

from exchange import Model, command_line, serve
from ortools.constraint_solver import pywrapcp
from ortools.constraint_solver.routing_enums_pb2 import (
    FirstSolutionStrategy,
    LocalSearchMetaheuristic,
)

_STARTS = (
    FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION,
    FirstSolutionStrategy.LOCAL_CHEAPEST_INSERTION,
)


def solve(model: Model, seconds: float, seed: int) -> list[list[int]]:
    manager = pywrapcp.RoutingIndexManager(len(model.travel), model.vehicles, 0)
    routing = _routing_model(model, manager)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = _STARTS[seed % len(_STARTS)]
    parameters.local_search_metaheuristic = LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromTimedelta(timedelta(seconds=seconds))
    routing.CloseModelWithParameters(parameters)

    assignment = routing.SolveWithParameters(parameters)
    routes = []
    for vehicle in range(model.vehicles if assignment else 0):
        places, index = [], routing.Start(vehicle)
        while not routing.IsEnd(index):
            places.append(manager.IndexToNode(index))
            index = assignment.Value(routing.NextVar(index))
        routes.append(places[1:])
    return routes


def _routing_model(model: Model, manager: pywrapcp.RoutingIndexManager) -> pywrapcp.RoutingModel:
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(model.travel))
    loads = routing.RegisterUnaryTransitVector(model.loads)
    routing.AddDimension(loads, 0, model.capacity, True, "load")

    rows = zip(model.service, model.travel, strict=True)
    times = routing.RegisterTransitMatrix([[stay + leg for leg in row] for stay, row in rows])
    opening, closing = model.windows[0]
    routing.AddDimension(times, closing, closing, False, "time")
    clock = routing.GetDimensionOrDie("time").CumulVar
    for vehicle in range(routing.vehicles()):
        clock(routing.Start(vehicle)).SetMin(opening)
    for place in range(1, len(model.travel)):
        clock(manager.NodeToIndex(place)).SetRange(*model.windows[place])

    for request in model.requests:
        pickup, delivery = map(manager.NodeToIndex, request)
        routing.AddPickupAndDelivery(pickup, delivery)
        routing.solver().Add(routing.VehicleVar(pickup) == routing.VehicleVar(delivery))
        routing.solver().Add(clock(pickup) <= clock(delivery))
    return routing


if __name__ == "__main__":
    serve(solve, command_line())
