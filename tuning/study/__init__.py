"""A tuning study: its search space, samplers, racing, finals and Optuna storage."""
