"""The layout of TSPLIB and its successors, which `mcvrp` and `vrp` read."""
