"""Making the many runs of a study or a grid on the workers."""
