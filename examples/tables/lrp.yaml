# The places are made up. To see all options, run: skerry list lrp
stops: lrp.csv
vehicle_capacity: 50
route_cost: 5
distance_cost: 0.8  # per kilometre
speed: 30  # kilometres per hour, used only for the times on the route sheet
