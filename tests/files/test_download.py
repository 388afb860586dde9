"""Downloads, from a server of our own on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from tests.support import ROOT, assert_clean_failure, opengidd

from opengidd.core.errors import InputError
from opengidd.files.download import ATTEMPTS, fetch
from opengidd.files.published import Source, cache_folder, published_files
from opengidd.files.storage import sha256
from opengidd.files.tables import read_table

CONTENT = b"country,year\n" * 1000


class Handler(BaseHTTPRequestHandler):
    """Gives the server's planned answers in turn, and then repeats the last."""

    def do_GET(self):
        server = self.server
        answer = server.answers[min(len(server.asked), len(server.answers) - 1)]
        server.asked.append(self.path)
        self.send_response(answer if isinstance(answer, int) else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"cut": CONTENT[:99], "wrong": CONTENT.upper()}.get(answer, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.asked, httpd.answers = [], ["whole"]
        monkeypatch.setenv("OPENGIDD_MIRROR", f"http://127.0.0.1:{httpd.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        yield httpd
        httpd.shutdown()


SOURCE = Source("wdi/a.csv", "unused://", hashlib.sha256(CONTENT).hexdigest(), "CC BY", "Someone")


def test_a_file_comes_once_and_again_only_if_damaged(server, tmp_path):
    for _ in range(2):
        fetch([SOURCE], tmp_path)
    assert server.asked == ["/wdi/a.csv"]
    (tmp_path / SOURCE.file).write_text("damaged")
    fetch([SOURCE], tmp_path)
    assert (tmp_path / SOURCE.file).read_bytes() == CONTENT


def test_without_a_mirror_the_pinned_address_is_used(server, tmp_path, monkeypatch):
    monkeypatch.delenv("OPENGIDD_MIRROR")
    fetch([SOURCE._replace(address=f"http://127.0.0.1:{server.server_port}/pinned")], tmp_path)
    assert server.asked == ["/pinned"]


def test_passing_faults_are_retried(server, tmp_path):
    server.answers = ["cut", 503, "whole"]
    fetch([SOURCE], tmp_path, pause=0)
    assert (tmp_path / SOURCE.file).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("answer", "message", "tries"),
    [
        ("wrong", "checksum is wrong", ATTEMPTS),
        ("cut", "cut short", ATTEMPTS),
        (404, "answered 404", 1),
    ],
)
def test_lasting_faults_are_named_and_leave_no_file(server, tmp_path, answer, message, tries):
    server.answers = [answer]
    with pytest.raises(InputError, match=f"(?s)wdi/a.csv: .*{message}.*put them under.*127.0.0.1"):
        fetch([SOURCE], tmp_path, pause=0)
    assert len(server.asked) == tries
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_with_no_network_a_run_says_what_to_get_and_where_to_put_it(server, tmp_path):
    server.shutdown()
    server.server_close()
    result = opengidd("run", ROOT / "config" / "world.yaml", cwd=tmp_path)
    words = ("could not be reached", "pip/surveys.dta  from  http", str(cache_folder() / "data"))
    assert_clean_failure(result, *words)
    assert not (tmp_path / "results").exists()


def test_the_pinned_checksums_are_those_of_the_data(data):
    for source in published_files().values():
        assert sha256(data / source.file) == source.sha256, source.file


def test_a_published_r_file_is_converted_once(data):
    path = data / "surveys" / "vnm_1997" / "VietNamH.rda"
    first = read_table(path)
    converted = cache_folder() / "converted" / f"{sha256(path)}.parquet"
    written = converted.stat().st_mtime_ns
    assert read_table(path).equals(first) and converted.stat().st_mtime_ns == written
