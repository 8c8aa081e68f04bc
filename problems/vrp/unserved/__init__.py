"""The steps of `problems.vrp.reasons`: where a stop could go, and which rule prevents that."""
