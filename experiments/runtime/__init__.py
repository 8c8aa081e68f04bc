"""What a run needs that has no effect on its result: folder, workers and progress."""
