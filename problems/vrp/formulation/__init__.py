"""An instance in the terms of the `memetic` engine."""
