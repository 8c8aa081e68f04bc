"""Scripts that measure Skerry against its targets. See docs/reference/benchmarks.md."""
