"""The engine of `memetic`, for every problem. docs/reference/memetic.md has the method."""
