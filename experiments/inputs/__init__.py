"""Reading what users give: instances, options, best known values and solutions."""
