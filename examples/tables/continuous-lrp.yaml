# The places are made up. To see all options, run: skerry list continuous-lrp
stops: continuous-lrp.csv
vehicle_capacity: 50
depot_cost: 12
route_cost: 5
distance_cost: 0.8  # per kilometre
