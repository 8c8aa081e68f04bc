# Made-up places. For all the keys: skerry list mcvrp
stops: mcvrp.csv
vehicle_capacity: 4000  # kilograms
compartments: 2
compartment_unit: 250
speed: 25  # kilometres an hour, for the times on the route sheet
