"""Each test runs once for each recorded release. `record.py` says how to add a release."""

import shutil

import pytest

from tests.release.archive import RELEASES, unpack


@pytest.fixture(scope="session", params=RELEASES, ids=lambda path: path.name)
def release(request):
    """The folder of what was recorded from one release."""
    return request.param


@pytest.fixture(scope="session")
def home(release, tmp_path_factory):
    """The release's `inputs` and `results`. Tests share these, so they change only copies."""
    return unpack(release, tmp_path_factory.mktemp("release"))


@pytest.fixture
def stored(home):
    def folder_of(name):
        if not (folder := home / "results" / name).exists():
            pytest.skip(f"{name} was added to runs.py after this release")
        return folder

    return folder_of


@pytest.fixture
def copy_of(stored, tmp_path):
    return lambda name: shutil.copytree(stored(name), tmp_path / name)
