"""Location decisions: which depots are open, where they lie, and which routes they serve."""
