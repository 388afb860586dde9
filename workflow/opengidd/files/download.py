"""Download published files once, by pinned address and checksum."""

import os
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from opengidd.core.errors import InputError
from opengidd.files.published import Source
from opengidd.files.storage import atomic, sha256

ATTEMPTS = 3
_TIMEOUT = 30  # seconds without an answer


class _Failed(Exception):
    def __init__(self, reason: str, again: bool = True) -> None:
        super().__init__(reason)
        self.again = again


def fetch(sources: Sequence[Source], folder: Path, pause: float = 1.0) -> None:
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
        for attempt in range(1, ATTEMPTS + 1):
            try:
                _download(source, folder / source.file, f"{number + 1}/{len(waiting)}")
                break
            except _Failed as failure:
                if attempt == ATTEMPTS or not failure.again:
                    wanted = "".join(f"\n  {s.file}  from  {s.address}" for s in waiting[number:])
                    raise InputError(
                        f"Could not download {source.file}: {failure}. Get these files and put "
                        f"them under {folder}, or give --data a folder that has them:{wanted}"
                    ) from None
                time.sleep(pause * attempt)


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
                    busy = answer.status_code >= 500 or answer.status_code == 429
                    raise _Failed(f"the server answered {answer.status_code}", again=busy)
                task = bar.add_task(
                    source.file, total=int(answer.headers.get("Content-Length", 0)) or None
                )
                with draft.open("wb") as file:
                    for chunk in answer.iter_content(1 << 16):
                        bar.advance(task, file.write(chunk))
        except requests.exceptions.ChunkedEncodingError:
            raise _Failed("the download was cut short") from None
        except requests.RequestException:
            raise _Failed("the server could not be reached") from None
        if sha256(draft) != source.sha256:
            raise _Failed(f"its checksum is wrong (SHA-256 should be {source.sha256})")
