# A meals service: vehicles that differ, windows, a break and skills.
# The places are made up. To see all options, run: skerry list vrp
stops: meals.csv
fleet: meals-fleet.csv
