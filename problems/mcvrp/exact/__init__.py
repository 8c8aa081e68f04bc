"""Proving small instances optimal with a mixed-integer model."""
