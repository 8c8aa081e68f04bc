"""Proving small instances optimal by dynamic programming."""
