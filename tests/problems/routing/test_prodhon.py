import codecs
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems import InputError
from problems.routing.prodhon import format_prodhon, read_prodhon

TEXT = "2\n1\n\n5\t6\n\n0\t0\n3\t4.5\n\n70\n\n140\n\n10\n20\n\n100\n\n8\n\n1\n"


def read(content):
    Path("instance.dat").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_prodhon(Path("instance.dat"))


def test_every_field_is_read_and_written_back():
    file = read(TEXT)
    assert file.depots.tolist() == [[5, 6]]
    assert file.customers.tolist() == [[0, 0], [3, 4.5]]
    assert file.demands.tolist() == [10, 20]
    assert (file.vehicle_capacity, file.route_cost, file.whole_hundredths) == (70, 8, False)
    assert (file.depot_capacities.tolist(), file.depot_costs.tolist()) == ([140], [100])
    assert format_prodhon(file) == TEXT


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n\n", "\n").replace("\t", "   ").strip(),
        TEXT + "\x1a",
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
    ],
    ids=["windows", "old mac", "tight", "dos", "utf-8 mark", "utf-16"],
)
def test_encodings_and_line_ends_make_no_difference(content):
    assert format_prodhon(read(content)) == TEXT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "instance.dat: the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "instance.dat: this is not text"),
        ("NAME : X-n101\n", "line 1: expected the number of customers, found 'NAME : X-n101'"),
        (TEXT[:14], "line 6: the file ends here, before x and y of customer 2"),
        (TEXT.replace("\n20\n", "\n71\n"), "line 14: demand 71 of customer 2 exceeds .* 70"),
        (TEXT.replace("\n20\n", "\n-2\n"), "line 14: the demand of customer 2 is -2"),
        (TEXT.replace("4.5", "nan"), "line 7: expected x and y of customer 2"),
        (TEXT.replace("4.5", "4;5"), "line 7: expected x and y of customer 2"),
        (TEXT.replace("4.5", "1e999"), "line 7: x and y of customer 2: numbers end at"),
        (TEXT.replace("70", "0"), "line 9: the vehicle capacity is 0"),
        ("99999999\n1\n", "line 1: .* whole number from 1 to 100,000"),
        (TEXT[:-2] + "2\n", "line 20: the distance flag is 2"),
        (TEXT + "7\n", "line 21: the file goes on"),
    ],
)
def test_an_error_names_its_line(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_file_cut_anywhere_is_refused():
    for length in range(len(TEXT.rstrip())):
        with pytest.raises(InputError):
            read(TEXT[:length])


@given(st.integers(0, len(TEXT)), st.integers(0, 4), st.binary(max_size=4) | st.just(b"-9e9"))
def test_any_damage_gives_a_valid_file_or_a_clear_error(place, lost, junk):
    with suppress(InputError):
        file = read(TEXT[:place].encode() + junk + TEXT[place + lost :].encode())
        assert len(file.customers) == len(file.demands)
        assert 0 <= file.demands.min() <= file.demands.max() <= file.vehicle_capacity


def test_the_public_sets_are_read(public_data):
    sets = ("tuzun", "prodhon", "barreto")
    paths = [path for name in sets for path in (public_data / "lrp" / name).glob("*.dat")]
    assert paths
    for path in paths:
        assert len(read_prodhon(path).customers) == int(path.read_text().split()[0])
