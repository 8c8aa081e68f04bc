"""The files that Skerry writes now have every key and column that a release's had."""

from tests.release.listing import breaking_changes, read_listing
from tests.release.runs import write_every_kind_of_file
from tests.release.stored_keys import list_stored_keys


def test_no_file_key_or_column_has_gone_or_changed_its_type(release, home, tmp_path):
    written = list_stored_keys(write_every_kind_of_file(home, tmp_path))
    changes = breaking_changes(read_listing(release / "stored_keys.json"), written)
    assert not changes, "\n".join(changes)
