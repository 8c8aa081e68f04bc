# The places are made up. To see all options, run: skerry list vrp
stops: vrp.csv
fleet: vrp-fleet.csv
speed: 30  # kilometres per hour
unserved: refuse  # or allow, for the best partial plan
