"""Downloads, from a server of our own on loopback."""

import hashlib
import shutil
import ssl
import subprocess
import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from tests.support import ROOT, assert_clean_failure, lacking, opengidd, read_table

from opengidd.cli import fetch as command
from opengidd.core.errors import InputError
from opengidd.files import download
from opengidd.files.download import ATTEMPTS, fetch
from opengidd.files.published import Source, cache_folder, published_files
from opengidd.files.storage import sha256

CONTENT = b"country,year\n" * 1000
NOW = 1_000_000_000
"""The server's clock, which is not ours."""


class Handler(BaseHTTPRequestHandler):
    """Gives the server's planned answers in turn, and then repeats the last."""

    def do_GET(self):
        server = self.server
        answer = server.answers[min(len(server.asked), len(server.answers) - 1)]
        server.asked.append(self.path)
        answer, headers = answer if isinstance(answer, tuple) else (answer, {})
        self.send_response_only(answer if isinstance(answer, int) else 200)
        for name, value in ({"Date": formatdate(NOW, usegmt=True)} | headers).items():
            self.send_header(name, value)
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


def test_a_repeated_length_does_no_harm(server, tmp_path):
    server.answers = [("whole", {"Content-Length": str(len(CONTENT))})]
    fetch([SOURCE], tmp_path)
    assert (tmp_path / SOURCE.file).read_bytes() == CONTENT


def test_passing_faults_are_retried(server, tmp_path, waits):
    server.answers = ["cut", 503, "whole"]
    fetch([SOURCE], tmp_path)
    assert (tmp_path / SOURCE.file).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("answer", "message", "tries"),
    [
        ("wrong", "checksum is wrong", ATTEMPTS),
        ("cut", "cut short", ATTEMPTS),
        (404, "answered 404.*will not help.*published by Someone", 1),
        (407, "proxy wants a name and password", 1),
        (408, "answered 408. Try again later", ATTEMPTS),
    ],
)
def test_lasting_faults_are_named_and_leave_no_file(
    server, tmp_path, waits, answer, message, tries
):
    server.answers = [answer]
    with pytest.raises(InputError, match=f"(?s)wdi/a.csv: .*{message}.*put them under.*127.0.0.1"):
        fetch([SOURCE], tmp_path)
    assert len(server.asked) == tries
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


@pytest.fixture
def waits(monkeypatch):
    monkeypatch.setattr(download.time, "sleep", (seconds := []).append)
    return seconds


@pytest.mark.parametrize(
    ("refusals", "expected"),
    [
        ([(429, {"Retry-After": "40"})] * 5, [40] * 5),
        ([(503, {"Retry-After": formatdate(NOW + 90, usegmt=True)})], [90]),
        ([(403, {"X-RateLimit-Remaining": "0", "X-RateLimit-Reset": str(NOW + 70)})], [70]),
        ([429, (429, {"Retry-After": "soon"}), 429, 429], [15, 30, 60, 120]),
    ],
)
def test_a_rate_limit_is_waited_out(server, tmp_path, waits, refusals, expected):
    server.answers = [*refusals, "whole"]
    fetch([SOURCE], tmp_path)
    assert waits == expected and (tmp_path / SOURCE.file).read_bytes() == CONTENT


@pytest.mark.parametrize("after", ["0", "7200"])
def test_a_lasting_rate_limit_is_named(server, tmp_path, waits, after):
    server.answers = [(429, {"Retry-After": after})]
    with pytest.raises(InputError, match="limits the rate of downloads. Try again in"):
        fetch([SOURCE], tmp_path)
    assert sum(waits) <= download.PATIENCE


def test_a_certificate_failure_names_a_remedy_that_works(tmp_path, monkeypatch):
    if not shutil.which("openssl"):
        lacking("needs openssl")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = (
        "openssl req -x509 -nodes -newkey rsa:2048 -subj /CN=t -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.asked, httpd.answers = [], ["whole"]
        httpd.socket = context.wrap_socket(httpd.socket, server_side=True)
        monkeypatch.setenv("OPENGIDD_MIRROR", f"https://127.0.0.1:{httpd.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        with pytest.raises(InputError, match="certificate could not be verified.*REQUESTS_CA"):
            fetch([SOURCE], tmp_path)
        for wrong in (tmp_path / "absent.pem", key):
            monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(wrong))
            with pytest.raises(InputError, match="REQUESTS_CA_BUNDLE"):
                fetch([SOURCE], tmp_path)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        fetch([SOURCE], tmp_path)
        httpd.shutdown()
    assert (tmp_path / SOURCE.file).read_bytes() == CONTENT


def test_fetch_fills_a_folder_with_everything_or_what_a_config_needs(server, tmp_path, monkeypatch):
    def fetch_stand_ins(sources, folder):
        fetch([source._replace(sha256=SOURCE.sha256) for source in sources], folder)

    def filled(name, config):
        command.fill_folder(tmp_path / name, config and ROOT / "config" / config)
        return {file for file in published_files() if (tmp_path / name / file).is_file()}

    monkeypatch.setattr(command, "fetch", fetch_stand_ins)
    assert filled("all", None) == set(published_files())
    assert filled("a", "example.yaml") == filled("b", "two_sector.yaml") == set()
    needed = filled("gtap", "gtap.yaml")  # although its database is not here
    assert "pip/surveys.dta" in needed and "trade/wiot_2011.RData" not in needed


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
