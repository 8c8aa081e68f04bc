"""Migration: which islands are connected, who leaves, and who is replaced."""
