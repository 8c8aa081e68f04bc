"""Improving a large plan by dividing it into parts, each of which is a small instance."""
