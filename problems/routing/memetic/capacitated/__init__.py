"""Annealing for routes that only loads limit, with symmetric costs.

It makes the moves of `sisr` about three times as fast, because it needs few branches.
"""
