"""The public benchmark sets: where they are, fetching them, and their best known values."""
