# Made-up places. For all the keys: skerry list pdptw
stops: pdptw.csv
vehicle_capacity: 30
speed: 30  # kilometres an hour
objective: vehicles  # or distance
