# Made-up places. For all the keys: skerry list hdm-lrp
stops: hdm-lrp.csv
vehicle_capacity: 25  # meals
route_cost: 10
distance_cost: 0.4  # a kilometre
speed: 30  # kilometres an hour
max_duration: 90  # minutes
