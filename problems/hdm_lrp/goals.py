"""The two goals: the whole Pareto front, or the least cost per customer served."""

from dataclasses import dataclass

import numpy as np

from problems.goal import Goal
from problems.hdm_lrp.instance import MealsInstance
from problems.hdm_lrp.kernel_tables import tables_of
from problems.population import Array

_COST, _UNSERVED = 0, 1


@dataclass(frozen=True, kw_only=True)
class CostPerServed(Goal):
    """Cost per customer served, or per meal if `unserved` counts demand."""

    total: float
    least: float
    """The smallest positive weight of a customer."""
    ceiling: float
    """The measure of a solution that serves nothing: worse than any other's, yet finite."""

    def keys(self, objectives: Array) -> Array:
        served = self.total - objectives[:, _UNSERVED]
        ratio = np.full(len(objectives), self.ceiling)
        np.divide(objectives[:, _COST], served, out=ratio, where=served > self.least / 2)
        return np.column_stack((ratio, objectives[:, self.order]))


def goal_of(instance: MealsInstance) -> Goal:
    tables, order = tables_of(instance), (_UNSERVED, _COST)
    total, least = tables.total_weight, tables.least_weight
    if instance.objective == "front":
        return Goal.front((tables.cost_ceiling, total + least), order)
    measure = "cost_per_customer" if instance.unserved == "customers" else "cost_per_meal"
    ceiling = min(tables.cost_ceiling / least, 1e300)
    return CostPerServed(measure, order, total=total, least=least, ceiling=ceiling)
