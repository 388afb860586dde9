"""One run at a time in a results folder. The kernel frees these locks when a process dies."""

import os
import sys
import time
from pathlib import Path
from typing import IO

from opengidd.core.errors import OpenGIDDError

_BYTES = 2**30
_PATIENCE = 3.0
"""Seconds to wait for a run that was killed a moment ago to end."""


def lock_run(results: Path) -> IO[str]:
    """Take the folder for as long as the returned file is open.

    The jobs of a killed run can outlive it, so this also waits for them to finish.
    """
    run = _open(results, "run")
    deadline = time.monotonic() + _PATIENCE
    while not _try(run, exclusive=True):
        if time.monotonic() > deadline:
            raise OpenGIDDError(
                f"{results} is in use by another run. Wait for it, or choose another --results."
            )
        time.sleep(0.05)
    with _open(results, "jobs") as jobs:
        if not _try(jobs, exclusive=True):
            print("opengidd: Waiting for the last jobs of a stopped run", file=sys.stderr)
            while not _try(jobs, exclusive=True):
                time.sleep(0.1)
    return run


def lock_job(results: Path) -> IO[str]:
    """Keep a new run from starting for as long as the returned file is open."""
    jobs = _open(results, "jobs")
    while not _try(jobs, exclusive=False):
        time.sleep(0.05)
    return jobs


def _open(results: Path, name: str) -> IO[str]:
    try:
        (results / "work").mkdir(parents=True, exist_ok=True)
        return (results / "work" / f"{name}.lock").open("a+")
    except OSError as error:
        raise OpenGIDDError(
            f"{results}: cannot write there ({error.strerror}). Choose another --results."
        ) from None


def _lock(file: IO[str], exclusive: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        # Windows has no shared lock here. A job locks a byte of its own, and a run locks them all.
        os.lseek(file.fileno(), 0 if exclusive else os.getpid() % _BYTES, os.SEEK_SET)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, _BYTES if exclusive else 1)
    else:
        import fcntl

        fcntl.flock(file, (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) | fcntl.LOCK_NB)


def _try(file: IO[str], exclusive: bool) -> bool:
    try:
        _lock(file, exclusive)
    except (BlockingIOError, PermissionError):
        return False
    except (OSError, ImportError) as error:
        if exclusive:  # jobs on other nodes need not repeat it
            print(
                f"opengidd: Warning, {file.name} cannot be locked ({error}). "
                "Start only one run at a time in this folder.",
                file=sys.stderr,
            )
    return True
