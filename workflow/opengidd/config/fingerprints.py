"""Digests that change with content: of users' files, and of the code that a script runs."""

import hashlib
import json
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from opengidd.core.errors import InputError
from opengidd.files.project import LIBRARY, PROJECT
from opengidd.files.storage import atomic, sha256

_IMPORT = re.compile(r"^\s*from (opengidd[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_RESOURCE = re.compile(r'"resources" / "([\w.]+)"')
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
        self._seen: dict[Path, str] = {}
        with suppress(OSError, ValueError):  # without it, everything is hashed
            self._known = dict(json.loads(self._store.read_text(encoding="utf-8")))

    def __call__(self, path: Path) -> str:
        if path not in self._seen:
            try:
                self._seen[path] = self._digest(path)
            except OSError as error:
                raise InputError(f"{path}: cannot be read ({error.strerror}). Check it.") from None
        return self._seen[path]

    def _digest(self, path: Path) -> str:
        status = path.stat()
        mark = [status.st_size, status.st_ino, status.st_mtime_ns, status.st_ctime_ns]
        *known, found = self._known.get(str(path), [None])
        if known != mark:
            found = sha256(path)
            if time.time_ns() - status.st_ctime_ns > _SETTLED:
                self._known[str(path)], self._new = [*mark, found], True
        return str(found)

    def save(self) -> None:
        if self._new:
            with atomic(self._store) as draft:
                draft.write_text(json.dumps(self._known), encoding="utf-8")


def script_files(script: str) -> list[Path]:
    """Return a script, the modules that it imports however indirectly, and the files they read."""
    found, waiting = set(), [PROJECT / "scripts" / f"{script}.py"]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _needs(path)
    return sorted(found)


@cache
def script_digest(script: str) -> str:
    return digest(*map(code_digest, script_files(script)))


@cache
def code_digest(path: Path) -> str:
    return sha256(path)


@cache
def _needs(path: Path) -> list[Path]:
    if path.suffix != ".py":
        return []
    text = path.read_text(encoding="utf-8")
    modules = [
        each
        for module, names in _IMPORT.findall(text)
        for each in (module, *(f"{module}.{name}" for name in re.findall(r"\w+", names)))
    ]
    files = [LIBRARY.parent.joinpath(*module.split(".")).with_suffix(".py") for module in modules]
    files += [PROJECT / "resources" / name for name in _RESOURCE.findall(text)]
    if "__file__" in text and path.name != "project.py":  # it reads templates that lie beside it
        files += _not_code(path.parent.rglob("*"))
    return [file for file in files if file.is_file()]


def _not_code(paths: Iterable[Path]) -> list[Path]:
    return [path for path in paths if path.suffix not in (".py", ".pyc")]
