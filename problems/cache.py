"""The cache folder, for files that Skerry can compile or download again."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_root() -> Path:
    return Path(os.environ.get("SKERRY_CACHE") or user_cache_path("skerry")).absolute()
