"""Studies at scale: their size, their overhead, and what they find."""
