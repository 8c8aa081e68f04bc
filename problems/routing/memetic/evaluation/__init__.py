"""Evaluating one route: its cost, its excess, and what insertion needs to know of its nodes."""
