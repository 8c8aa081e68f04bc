# A courier: paired requests among plain stops, routes that do not return, and prizes.
# The places are made up. To see all options, run: skerry list vrp
stops: courier.csv
fleet: courier-fleet.csv
