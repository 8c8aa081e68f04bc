"""Downloads go to a server on loopback, never to the public addresses."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote

import pytest

import experiments
from experiments.commands import download
from experiments.datasets import index
from experiments.inputs.reader import read_inputs
from tests.support import cli, example

FILES = {
    "lrp/tuzun/coordP1.dat": example("lrp").read_bytes(),
    "lrp/tuzun/coordP2 (b).dat": example("continuous-lrp").read_bytes(),
}


@pytest.fixture
def small_set(monkeypatch, tmp_path):
    """Two of the shipped examples take the place of a public set, in an empty cache."""
    listed = tuple(
        index.PublicFile("tuzun", str(n), file, "", "", "", hashlib.sha256(data).hexdigest())
        for n, (file, data) in enumerate(FILES.items(), start=1)
    )
    for module in (index, download):
        monkeypatch.setattr(module, "files_of", lambda _: listed)
        monkeypatch.setattr(module, "download_folder", lambda: tmp_path / "cache")
    monkeypatch.delenv("SKERRY_BENCHMARKS", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def mirror(small_set):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(name := unquote(self.path).removeprefix("/data/"))
            data, failure = FILES[name], server.failure if "2" in name else None
            self.send_response(404 if failure == "missing" else 200)
            if failure != "cut off without a length":
                self.send_header("Content-Length", str(len(data)))
            self.end_headers()
            self.wfile.write({None: data, "changed": data[::-1]}.get(failure, data[:100]))

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.failure = [], None
        server.url = f"http://127.0.0.1:{server.server_port}/data/"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def cached():
    return sorted(path.name for path in Path("cache").rglob("*") if path.is_file())


def test_a_set_is_fetched_once_and_only_on_request(mirror):
    refusal = cli("solve", "lrp", "tuzun/1")
    assert (refusal.exit_code, "skerry datasets tuzun" in refusal.stderr) == (2, True)
    for _ in range(2):
        assert cli("datasets", "tuzun", "--from", mirror.url).exit_code == 0
    assert mirror.asked == list(FILES)
    assert read_inputs("lrp", "Tuzun/*").names == ["coordP1", "coordP2 (b)"]
    assert 'Unknown instance of tuzun "3"' in cli("solve", "lrp", "tuzun/3").stderr


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        ("cut off", "the download was cut off"),
        ("cut off without a length", "another checksum"),
        ("changed", "another checksum"),
        ("missing", "answers 404"),
    ],
)
def test_a_bad_download_is_not_kept_and_a_second_try_fetches_only_the_rest(
    mirror, failure, message
):
    mirror.failure = failure
    result = cli("datasets", "tuzun", "--from", mirror.url)
    assert (result.exit_code, message in result.stderr, cached()) == (1, True, ["coordP1.dat"])
    mirror.failure = None
    assert len(experiments.download("tuzun", source=mirror.url)) == 2
    assert mirror.asked.count("lrp/tuzun/coordP1.dat") == 1


def test_a_damaged_copy_is_not_used_but_fetched_again(mirror):
    first, _ = experiments.download("tuzun", source=mirror.url)
    first.write_text("1")
    assert "its copy is damaged" in cli("solve", "lrp", "tuzun/1").stderr
    experiments.download("tuzun", source=mirror.url)
    assert first.read_bytes() == FILES["lrp/tuzun/coordP1.dat"]


def test_a_folder_of_any_layout_can_be_the_source(small_set):
    Path("mine/deep").mkdir(parents=True)
    for file, data in FILES.items():
        assert cli("datasets", "tuzun", "--from", "mine").exit_code == 1
        Path("mine/deep", Path(file).name).write_bytes(data)
    assert (cli("datasets", "tuzun", "--from", "mine").exit_code, len(cached())) == (0, 2)
    assert cli("datasets", "tuzun", "--from", "nowhere").exit_code == 2


def test_a_users_own_file_has_priority_over_a_public_name():
    Path("tuzun").mkdir()
    Path("tuzun/111112").write_bytes(example("lrp").read_bytes())
    assert read_inputs("lrp", "tuzun/111112").names == ["111112"]


def test_the_list_has_the_authors_and_addresses_are_pinned():
    assert "Tuzun & Burke (1999)" in cli("datasets").stdout
    assert 'Did you mean "tuzun"' in cli("datasets", "tuzn").stderr
    assert download.address_of(index.files_of("tuzun")[0]) == (
        "https://raw.githubusercontent.com/alberto-santini/lrp-instances/"
        "91aba0cf5a6373e74fca3e39d180a7110ba42994/tuzun/instances/coordP111112.dat"
    )
