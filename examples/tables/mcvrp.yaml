# The places are made up. To see all options, run: skerry list mcvrp
stops: mcvrp.csv
vehicle_capacity: 4000  # kilograms
compartments: 2
compartment_unit: 250
speed: 25  # kilometres per hour, used only for the times on the route sheet
