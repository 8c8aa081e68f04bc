"""The `skerry` command: its flags, its output and its exit codes."""

from experiments.cli.application import app, main

__all__ = ["app", "main"]
