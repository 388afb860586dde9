"""Atomic writes, and content fingerprints."""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from opengidd.core.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a path beside the target, and rename it to the target once it is written whole.

    A failed write leaves the old file, and a reader that holds the old file open keeps it.
    """
    target = Path(path)
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Check the folder's permissions and free space."
        if isinstance(error, PermissionError):
            remedy += " Close any program, such as Excel, that has the file open."
        raise InputError(
            f"{target}: cannot be written ({error.strerror or error}). {remedy}"
        ) from None


def _replace(draft: Path, target: Path) -> None:
    """On Windows a virus scanner or a sync client may hold either file for a moment."""
    for pause in (0.05, 0.2, 0.5, 1):
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause)
    draft.replace(target)


def is_held(path: Path) -> bool:
    """Tell whether a program keeps a file from being replaced, as any reader does on Windows."""
    try:
        path.replace(path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def write_text(text: str, path: PathLike) -> None:
    with atomic(path) as draft:
        draft.write_text(text, encoding="utf-8")


def read_bytes(path: PathLike) -> bytes:
    """Read a whole file, or say why it cannot be read."""
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def sha256(path: PathLike) -> str:
    """Return the SHA-256 of a file's content."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
