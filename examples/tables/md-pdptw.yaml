# Made-up places. For all the keys: skerry list md-pdptw
stops: md-pdptw.csv
vehicle_capacity: 30
speed: 30  # kilometres an hour
max_distance: 120  # kilometres on a route
