"""Python imports this in every process that a test starts, Ray's and MLflow's included.

They spend most of their time importing, and a quarter of that looking for garbage among the
libraries' objects. The `skerry` command makes the same two settings for itself.
"""

import atexit
import gc

gc.set_threshold(100_000)
atexit.register(gc.freeze)
