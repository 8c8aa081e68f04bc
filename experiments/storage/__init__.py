"""The files in a run's folder: writing them, and reading them back."""
