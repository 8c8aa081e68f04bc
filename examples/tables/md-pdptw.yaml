# The places are made up. To see all options, run: skerry list md-pdptw
stops: md-pdptw.csv
vehicle_capacity: 30
speed: 30  # kilometres per hour
max_distance: 120  # kilometres per route
