# The places are made up. To see all options, run: skerry list sv-pdptw
stops: sv-pdptw.csv
vehicle_capacity: 30
speed: 30  # kilometres per hour
travel_weight: 1
waiting_weight: 0.5
