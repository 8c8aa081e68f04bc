"""The source of plug-ins, sent along to workers so that nodes need neither it nor a shared disk."""

import hashlib
import importlib
import importlib.util
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from filelock import FileLock

from problems.cache import cache_root

_OWN = ("problems", "islands", "tuning", "experiments", "__main__")
_loaded: dict[str, "PluginSource"] = {}


class PluginSource(NamedTuple):
    module: str
    """At the top level."""
    files: dict[str, bytes]
    """Its Python files, by their paths from where it is imported."""

    @classmethod
    def of(cls, module: str) -> "PluginSource":
        """Without files if there is no such module."""
        spec = importlib.util.find_spec(module)
        if spec and spec.submodule_search_locations:
            files = {
                f"{module}/{path.relative_to(folder).as_posix()}": path.read_bytes()
                for folder in spec.submodule_search_locations
                for path in sorted(Path(folder).rglob("*.py"))
            }
            return cls(module, files)
        source = spec and spec.origin and spec.origin.endswith(".py") and Path(spec.origin)
        return cls(module, {f"{module}.py": source.read_bytes()} if source else {})


def record_source(module: ModuleType) -> None:
    """Note a plug-in's source as it is now: the user may edit it while a run goes on."""
    if (name := module.__name__.partition(".")[0]) not in (*_OWN, *_loaded):
        _loaded[name] = PluginSource.of(name)


def loaded_sources() -> list[PluginSource]:
    return list(_loaded.values())


def make_importable(code: PluginSource) -> None:
    """On a worker: make this very source importable, unless it is installed there."""
    if PluginSource.of(code.module) == code:
        return
    # A node's workers share the folder, and so whatever Numba has cached for it.
    folder = cache_root() / "plugins" / hashlib.sha256(repr(code).encode()).hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="skerry-"))
    with FileLock(folder / "lock"):
        for name, source in code.files.items():
            if not ((path := folder / name).is_file() and path.read_bytes() == source):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(source)
    sys.path.insert(0, str(folder))
    importlib.invalidate_caches()


def module_name_for(file: Path) -> str:
    """One that hides no other module, whatever the file is called."""
    return f"skerry_plugin_{hashlib.sha256(bytes(file)).hexdigest()[:12]}"
