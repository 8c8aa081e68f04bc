"""Benchmarks of `vrp`, beside PyVRP and VROOM."""
