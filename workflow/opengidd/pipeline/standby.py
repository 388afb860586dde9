"""Snakemake takes a second to load, so its process is started while the run is being planned."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from opengidd.files.project import PROJECT
from opengidd.pipeline.warm import UTF8, kept_warm

Start = Callable[[Path, list[str], dict[str, str]], "subprocess.Popen[str]"]
"""Sets Snakemake to work in a folder, with these arguments and further environment variables."""


@contextmanager
def standing_by(shown: bool = False, submitting: bool = False) -> Iterator[Start]:
    """If it is `shown`, it starts late and keeps the terminal. Otherwise read its `stdout`."""
    # A profile that the user keeps for other workflows would send our jobs to a queue unasked.
    inherited = {key: value for key, value in os.environ.items() if key != "SNAKEMAKE_PROFILE"}
    with kept_warm(wanted=not (shown or submitting)) as warm, ExitStack() as stack:

        def opened(*order: str, **pipes: Any) -> "subprocess.Popen[str]":
            command = [sys.executable, "-P", str(PROJECT / "scripts" / "run_snakemake.py"), *order]
            process = subprocess.Popen(
                command, env=inherited | UTF8 | warm, encoding="utf-8", errors="replace", **pipes
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        early = None if shown else opened(**pipes)

        def start(
            folder: Path, arguments: list[str], more: dict[str, str]
        ) -> "subprocess.Popen[str]":
            order = json.dumps([str(folder), ["snakemake", *arguments], more])
            if early is None:
                return opened(order)
            assert early.stdin
            with suppress(OSError), early.stdin as pipe:  # if it has failed, its output says why
                print(order, file=pipe)
            return early

        yield start
