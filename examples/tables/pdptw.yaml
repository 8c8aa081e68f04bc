# The places are made up. To see all options, run: skerry list pdptw
stops: pdptw.csv
vehicle_capacity: 30
speed: 30  # kilometres per hour
objective: vehicles  # or distance
