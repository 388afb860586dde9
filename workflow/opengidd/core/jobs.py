"""How a workflow job reports its progress and its failure."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from opengidd.core.errors import OpenGIDDError

PROGRESS = "opengidd: "
ERROR = "opengidd error: "
"""Start the lines that `opengidd run` picks out of Snakemake's output."""


def user_message(error: OpenGIDDError) -> str:
    """Return an error's own text, without the traceback that Dask appends in a worker."""
    return str(getattr(error, "exception", error))


def error_lines(error: OpenGIDDError) -> str:
    return "".join(f"{ERROR}{line}\n" for line in user_message(error).splitlines())


@contextmanager
def job(title: str, log: str) -> Iterator[Callable[[str], None]]:
    """Announce a job, and yield a function that reports progress within it.

    An error that the user can act on is printed as one message, and ends the process.
    """
    with Path(log).open("w", encoding="utf-8") as file:

        def write(text: str) -> None:
            for stream in (file, sys.stderr):
                stream.write(text)
                stream.flush()

        write(f"{PROGRESS}{title}\n")
        try:
            yield lambda detail: write(f"{PROGRESS}{title}: {detail}\n")
        except OpenGIDDError as error:
            write(error_lines(error))
            raise SystemExit(1) from None
