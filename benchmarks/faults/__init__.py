"""Clusters, and what happens when their parts die."""
