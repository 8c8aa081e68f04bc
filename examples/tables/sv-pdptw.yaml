# Made-up places. For all the keys: skerry list sv-pdptw
stops: sv-pdptw.csv
vehicle_capacity: 30
speed: 30  # kilometres an hour
travel_weight: 1
waiting_weight: 0.5
