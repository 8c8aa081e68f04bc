"""Decoding the rows of `problems.lrp.genes`, with the totals and ratios of meal delivery."""

import math

from problems.hdm_lrp.checker import route_totals
from problems.hdm_lrp.instance import MealsInstance
from problems.lrp import genes as rows
from problems.lrp.checker import fixed_costs
from problems.population import Array
from problems.solution import Solution


def decode(instance: MealsInstance, genes: Array) -> Solution:
    solution = rows.decode(instance, genes)
    totals = list(route_totals(instance, solution))
    cost = math.fsum([*fixed_costs(instance, solution), *(total.cost for total in totals)])
    served = {stop for _, stops in rows.routes_of(genes) for stop in stops}
    meals = math.fsum(instance.demands[stop] for stop in served)
    shares = {"cost_per_customer": len(served), "cost_per_meal": meals}
    ratios = {name: cost / share for name, share in shares.items() if share}
    shown = ("distance", "duration") if instance.atlas.has_times else ("distance",)
    return solution.model_copy(
        update={
            "routes": [
                route.model_copy(update={name: getattr(total, name) for name in shown})
                for route, total in zip(solution.routes, totals, strict=True)
            ],
            "customers_served": len(served),
            "meals_served": meals,
            **{name: ratio for name, ratio in ratios.items() if math.isfinite(ratio)},
            "unserved_customers": [
                name for customer, name in enumerate(instance.ids) if customer not in served
            ],
        }
    )
