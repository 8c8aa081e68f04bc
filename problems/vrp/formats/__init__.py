"""The files that `vrp` reads and writes: tables, VRPLIB, Solomon's and VROOM's."""
