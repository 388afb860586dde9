"""Digests that change with content: of users' files, and of our code."""

import hashlib
import json
import time
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from opengidd.core.errors import InputError
from opengidd.files.project import LIBRARY, PROJECT
from opengidd.files.storage import sha256, write_text
from opengidd.pipeline.jobs import Graph

_SETTLED = 2e9
"""Nanoseconds. A file changed more recently could change again without its times showing it."""


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()


class FileDigests:
    """Hashes a file again only if its size, inode or either of its times has changed.

    The change time is the kernel's, so an older file copied over a newer one is still noticed.
    """

    def __init__(self, results: Path) -> None:
        self._store, self._new = results / "work" / "digests.json", False
        self._known: dict[str, list[object]] = {}
        with suppress(OSError, ValueError):  # without it, everything is hashed
            self._known = dict(json.loads(self._store.read_text(encoding="utf-8")))

    def __call__(self, path: Path) -> str:
        *known, found = self._known.get(str(path), [None])
        try:
            status = path.stat()
            mark = [status.st_size, status.st_ino, status.st_mtime_ns, status.st_ctime_ns]
            found = found if known == mark else sha256(path)
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}). Check it.") from None
        if known != mark and time.time_ns() - status.st_ctime_ns > _SETTLED:
            self._known[str(path)], self._new = [*mark, found], True
        return str(found)

    def save(self) -> None:
        if self._new:
            write_text(json.dumps(self._known), self._store)


@cache
def code_digests() -> dict[str, str]:
    """Digest every file of the library, its resources and its workflow.

    Any change redoes every job. That is seldom needed, but no way of importing can get round it.
    """
    folders = [LIBRARY, *(PROJECT / name for name in ("scripts", "resources", "workflow/rules"))]
    return {
        path.relative_to(folder.parent).as_posix(): sha256(path)
        for folder in folders
        for path in sorted(folder.rglob("*"))
        if "__pycache__" not in path.parts and path.is_file()
    } | {"Snakefile": sha256(PROJECT / "Snakefile")}


def set_fingerprints(graph: Graph, contents: Mapping[Path, str]) -> None:
    """Digest all that each job's result depends on. `contents` are the digests of users' files."""
    code = digest(code_digests())
    for job in graph.values():
        files = [contents.get(path) for path in job.reads]
        needed = [graph[other].fingerprint for other in job.needs]
        job.fingerprint = digest(code, job.described, files, needed)[:16]
