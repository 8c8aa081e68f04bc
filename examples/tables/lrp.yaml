# Made-up places. For all the keys: skerry list lrp
stops: lrp.csv
vehicle_capacity: 50
route_cost: 5
distance_cost: 0.8  # a kilometre
speed: 30  # kilometres an hour, for the times on the route sheet
