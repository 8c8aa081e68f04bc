# A glass collection: compartments, and reloads at a tip, where each lorry also ends its day.
# The places are made up. To see all options, run: skerry list vrp
stops: glass.csv
fleet: glass-fleet.csv
speed: 25  # kilometres per hour
