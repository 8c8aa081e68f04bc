"""Vehicle routing with rules that combine: mixed fleets, windows, breaks, reloads and more."""
