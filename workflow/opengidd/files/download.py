"""Download published files once, by pinned address and checksum."""

import os
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path

from opengidd.core.errors import InputError
from opengidd.files.published import Source
from opengidd.files.storage import atomic, sha256

ATTEMPTS = 3
PATIENCE = 900
"""The seconds for which one file waits out a rate limit, in all."""
_TIMEOUT = 30  # seconds without an answer
_CERTIFICATE = (
    "the server's certificate could not be verified. If your network inspects secure traffic, ask "
    "for its certificate as a .pem file and set the variable REQUESTS_CA_BUNDLE to that file's "
    "path; otherwise check this computer's date, and run 'pip install --upgrade certifi'"
)
_GONE = "The file is no longer at its address, and trying again will not help"
_ADVICE = {
    407: "Your proxy wants a name and password. Put them in the variable HTTPS_PROXY",
    401: "It refuses the request. Check any proxy, or the variable OPENGIDD_MIRROR",
    403: "It refuses the request. Check any proxy, or the variable OPENGIDD_MIRROR",
}


class _Failed(Exception):
    def __init__(self, reason: str, again: bool = True) -> None:
        super().__init__(reason)
        self.again = again


class _Limited(Exception):
    def __init__(self, seconds: float | None) -> None:
        self.seconds = seconds


def fetch(sources: Sequence[Source], folder: Path) -> None:
    """Bring each file into the folder, unless it is there and whole.

    With $OPENGIDD_MIRROR, files come from that address, laid out as a data folder.
    """
    mirror = os.environ.get("OPENGIDD_MIRROR", "").rstrip("/")
    waiting = [
        source._replace(address=f"{mirror}/{source.file}") if mirror else source
        for source in sources
        if not ((folder / source.file).is_file() and sha256(folder / source.file) == source.sha256)
    ]
    for number, source in enumerate(waiting):
        try:
            _persist(source, folder / source.file, f"{number + 1}/{len(waiting)}")
        except _Failed as failure:
            wanted = "".join(f"\n  {s.file}  from  {s.address}" for s in waiting[number:])
            raise InputError(
                f"Could not download {source.file}: {failure}. It is published by {source.credit}, "
                f"and a copy with the SHA-256 {source.sha256} will do at {folder / source.file}. "
                f"Get these files and put them under {folder}, or give --data a folder that "
                "'opengidd fetch' has filled "
                f"on another computer:{wanted}"
            ) from None


def _persist(source: Source, target: Path, count: str) -> None:
    failures, limits, waited = 0, 0, 0.0
    while True:
        try:
            return _download(source, target, count)
        except _Failed as failure:
            failures += 1
            if failures == ATTEMPTS or not failure.again:
                raise
            time.sleep(failures)
        except _Limited as limit:
            asked = 15 * 2**limits if limit.seconds is None else max(limit.seconds, 2**limits)
            limits, waited = limits + 1, waited + asked
            if waited > PATIENCE:
                raise _Failed(
                    f"the server limits the rate of downloads. Try again in {asked / 60:.0f} "
                    "minute(s); the files that have come are kept"
                ) from None
            print(f"The server is limiting downloads. Waiting {asked:.0f} s.", file=sys.stderr)
            time.sleep(asked)


def _refusal(status: int, headers: Mapping[str, str]) -> Exception:
    """Retry-After holds seconds or a date. GitHub may instead give the time of its next quota."""
    spent = headers.get("X-RateLimit-Remaining") == "0"
    after, seconds = headers.get("Retry-After", ""), None
    sent = parsedate_tz(headers.get("Date", ""))
    now = mktime_tz(sent) if sent else time.time()  # our own clock may be wrong
    with suppress(ValueError, OverflowError):
        if date := parsedate_tz(after):
            seconds = mktime_tz(date) - now
        elif after:
            seconds = int(float(after) + 0.999)
        elif spent:
            seconds = int(headers.get("X-RateLimit-Reset", "")) - now
    busy = status >= 500 or status == 408
    if (
        status == 429
        or (status == 403 and spent)
        or (seconds is not None and (busy or status == 403))
    ):
        return _Limited(seconds)
    advice = "Try again later" if busy else _ADVICE.get(status, _GONE)
    return _Failed(f"the server answered {status}. {advice}", again=busy)


def _download(source: Source, target: Path, count: str) -> None:
    import requests
    from rich.console import Console
    from rich.progress import Progress

    print(f"Downloading {count}: {source.file} ({source.credit}; {source.terms})", file=sys.stderr)
    console = Console(stderr=True)
    bar = Progress(console=console, transient=True, disable=not console.is_terminal)
    with atomic(target) as draft:
        try:
            with bar, requests.get(source.address, stream=True, timeout=_TIMEOUT) as answer:
                if not answer.ok:
                    raise _refusal(answer.status_code, answer.headers)
                length = answer.headers.get("Content-Length", "").partition(",")[0]  # if repeated
                task = bar.add_task(source.file, total=int(length) if length.isdecimal() else None)
                with draft.open("wb") as file:
                    for chunk in answer.iter_content(1 << 16):
                        bar.advance(task, file.write(chunk))
        except requests.exceptions.ChunkedEncodingError:
            raise _Failed("the download was cut short. Try again") from None
        except requests.RequestException as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error) or "X509" in str(error):
                raise _Failed(_CERTIFICATE, again=False) from None
            if isinstance(error, requests.exceptions.ProxyError):
                if "407" in str(error).partition("Tunnel")[2]:
                    raise _refusal(407, {}) from None
                raise _Failed("the proxy did not connect. Check the variable HTTPS_PROXY") from None
            raise _Failed("the server could not be reached. Check the network") from None
        except OSError as error:
            if "certificate bundle" not in str(error):
                raise
            raise _Failed(f"{error}. Correct the variable REQUESTS_CA_BUNDLE", False) from None
        if sha256(draft) != source.sha256:
            raise _Failed(f"its checksum is wrong (SHA-256 should be {source.sha256}). Try again")
