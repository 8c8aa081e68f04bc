"""Every name, member, argument, setting, command and flag of a release is still there."""

from tests.release.archive import RELEASES
from tests.release.interface import list_interface
from tests.release.listing import breaking_changes, read_listing


def test_the_first_release_is_among_those_tested():
    assert "0.1.0" in [release.name for release in RELEASES]


def test_nothing_public_has_gone_or_changed(release, tmp_path):
    pinned = read_listing(release / "interface.json")
    changes = breaking_changes(pinned, list_interface(tmp_path, pinned))
    assert not changes, "\n".join(changes)
