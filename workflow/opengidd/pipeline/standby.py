"""Snakemake takes a second to load, so its process is started while the run is being planned."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from opengidd.files.project import PROJECT
from opengidd.pipeline.warm import UTF8, kept_warm

Start = Callable[[Path, list[str], dict[str, str]], "subprocess.Popen[str]"]
"""Sets Snakemake to work in a folder, with these arguments and further environment variables."""


@contextmanager
def standing_by(shown: bool = False, submitting: bool = False) -> Iterator[Start]:
    """Unless its output is `shown` as it is, that is read from the process's `stdout`."""
    # A profile that the user keeps for other workflows would send our jobs to a queue unasked.
    inherited = {key: value for key, value in os.environ.items() if key != "SNAKEMAKE_PROFILE"}
    with (
        kept_warm(wanted=not (shown or submitting)) as warm,
        subprocess.Popen(
            [sys.executable, "-P", PROJECT / "scripts" / "run_snakemake.py"],
            env=inherited | UTF8 | warm,
            stdin=subprocess.PIPE,
            stdout=None if shown else subprocess.PIPE,
            stderr=None if shown else subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process,
    ):

        def start(
            folder: Path, arguments: list[str], more: dict[str, str]
        ) -> "subprocess.Popen[str]":
            assert process.stdin
            with suppress(OSError), process.stdin as order:  # if it has failed, its output says why
                print(json.dumps([str(folder), ["snakemake", *arguments], more]), file=order)
            return process

        try:
            yield start
        finally:
            process.kill()
