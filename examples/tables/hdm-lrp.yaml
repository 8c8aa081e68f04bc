# The places are made up. To see all options, run: skerry list hdm-lrp
stops: hdm-lrp.csv
vehicle_capacity: 25  # meals
route_cost: 10
distance_cost: 0.4  # per kilometre
speed: 30  # kilometres per hour
max_duration: 90  # minutes
