"""Finding the cheapest position in a route, with one scan for each set of rules."""
