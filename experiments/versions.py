"""The version of the stored files, and of the software that wrote them."""

import platform
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path

from problems import InputError

FORMAT = 1

_MAY_DIFFER = {
    "skerry": "Results of memetic may differ; those of the papers' algorithms do not.",
    "numpy": "The result may differ.",
    "optuna": "The result may differ.",
}


def check_format(path: Path, stated: object) -> None:
    if type(stated) is not int or stated < 1:
        raise InputError(f"{path}: the format is {stated!r}. Write {FORMAT}.")
    if stated > FORMAT:
        raise InputError(
            f"{path}: the file has format {stated}, and this Skerry reads up to {FORMAT}. "
            "Upgrade Skerry."
        )


def software_versions() -> dict[str, str]:
    packages = ("skerry", "numpy", "numba", "ray", "optuna", "mlflow")
    return {"python": platform.python_version()} | {name: _installed(name) for name in packages}


def version_notes(source: object, recorded: Mapping[str, str]) -> Iterator[str]:
    """Yield a note for each package that affects results and differs from the recorded one."""
    for name, consequence in _MAY_DIFFER.items():
        if name in recorded and recorded[name] != (installed := _installed(name)):
            yield (
                f"{source} was written with {name} {recorded[name]}, and this is {installed}. "
                f"{consequence}"
            )


@cache
def _installed(package: str) -> str:
    """Each look-up searches the import path, and parses the package's whole description."""
    return metadata.version(package)
