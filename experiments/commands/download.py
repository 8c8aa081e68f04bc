"""`skerry datasets SET`: the only command that contacts an address that the user did not name."""

import logging
import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from experiments.datasets.index import PublicFile, download_folder, files_of
from experiments.formatting import counted
from experiments.inputs.paths import PathLike
from experiments.runtime.progress import Display
from experiments.storage.atomic import whole_file
from problems import InputError

_PUBLIC_HOST = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = 30


class DownloadError(RuntimeError):
    """A file could not be fetched, or has the wrong checksum."""


def download(dataset: str, *, source: PathLike | None = None, progress: bool = True) -> list[Path]:
    """Put a public set, with its published solutions, into the cache. Return its instances.

    Files that are there already are kept, so a second call continues where the first failed.

    Args:
        dataset: A name from `skerry datasets`.
        source: A folder or the URL of a mirror, to use instead of the public addresses.
        progress: Whether to say on standard error what is being fetched.

    Raises:
        DownloadError: If a file cannot be fetched, or has the wrong checksum.
    """
    listed, root = files_of(dataset.lower()), download_folder()
    missing = [public for public in listed if not public.is_at(root / public.file)]
    origin = _PUBLIC_HOST if source is None else os.fspath(source)
    fetch: Callable[[PublicFile, Path], None]
    if re.match("https?://", origin, re.IGNORECASE):
        fetch = partial(_fetch, None if source is None else origin.rstrip("/"))
    elif Path(origin).is_dir():
        fetch = partial(_copy, Path(origin))
        # A user's own collection need not have the solutions. If it lacks instances, all others
        # are copied before that is reported.
        found = [each for each in missing if _find_in(Path(origin), each)]
        missing = found + [each for each in missing if each.name and each not in found]
    else:
        raise InputError(f"{origin}: this is neither a folder nor an http(s) address. Correct it.")
    if missing:
        Display(progress).say(
            f"Fetching {counted(len(missing), 'file')} from {_without_password(origin)}."
        )
    for public in missing:
        (root / public.file).parent.mkdir(parents=True, exist_ok=True)
        fetch(public, root / public.file)
    return [root / public.file for public in listed if public.name]


def address_of(public: PublicFile, mirror: str | None = None) -> str:
    if mirror:
        return f"{mirror}/{quote(public.file)}"
    return f"{_PUBLIC_HOST}/{public.repo}/{public.commit}/{quote(public.path)}"


def _fetch(mirror: str | None, public: PublicFile, target: Path) -> None:
    """Pooch checks a temporary file, and only then moves it into place."""
    import pooch

    pooch.get_logger().setLevel(logging.ERROR)
    url, downloader = address_of(public, mirror), pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
    try:
        pooch.retrieve(url, f"sha256:{public.sha256}", target.name, target.parent, None, downloader)
    except (OSError, ValueError) as error:
        if isinstance(error, OSError) and error.errno:  # The disk, not the network.
            raise
        raise DownloadError(
            f"{_without_password(url)}: {_cause(error)}. Nothing of it is kept. "
            "Try again, or name a mirror or a folder with --from."
        ) from None


def _cause(error: Exception) -> str:
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answers {response.status_code} {response.reason}"
    if not isinstance(error, OSError):
        return "the file has another checksum than the published one, so it is cut off or changed"
    return "the download was cut off" if "Incomplete" in str(error) else "there is no connection"


def _copy(folder: Path, public: PublicFile, target: Path) -> None:
    if not (found := _find_in(folder, public)):
        raise DownloadError(
            f"{folder}: there is no {PurePosixPath(public.file).name} with the published checksum "
            "in or under this folder. Name another, or leave out --from."
        )
    with whole_file(target) as file:
        file.write(found.read_bytes())


def _find_in(folder: Path, public: PublicFile) -> Path | None:
    if public.is_at(usual := folder / public.file):
        return usual
    return next(filter(public.is_at, folder.rglob(usual.name)), None)


def _without_password(url: str) -> str:
    return re.sub("//[^/]*@", "//", url)
