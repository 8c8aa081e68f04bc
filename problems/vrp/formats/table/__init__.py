"""Reading a planner's tables of stops, depots and vehicles."""

from problems.vrp.formats.table.reader import read_table

__all__ = ["read_table"]
