"""How a workflow job reports its progress and its failure."""

import errno
import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from opengidd.core.errors import OpenGIDDError
from opengidd.pipeline.locks import lock_job

PROGRESS = "opengidd: "
ERROR = "opengidd error: "
"""Start the lines that `opengidd run` picks out of Snakemake's output."""
NO_MEMORY = (
    "Memory ran out. Close other programs or use fewer --cores; on a cluster, raise 'mem_mb' in a "
    "copy of the profile. Then run again."
)


def error_lines(error: OpenGIDDError) -> str:
    text = str(getattr(error, "exception", error))  # without the traceback that Dask appends
    return "".join(f"{ERROR}{line}\n" for line in text.splitlines())


@contextmanager
def reporting(log: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that reports a job's progress.

    An error that the user can act on is printed as one message, and ends the process.
    """

    def write(text: str) -> None:
        with suppress(OSError):  # a job can outlive the run that was listening
            os.write(sys.stderr.fileno(), f"\n{text}".encode())  # Snakemake may be in mid-line
        with suppress(OSError), Path(log).open("a", encoding="utf-8") as file:
            file.write(text)

    def say(text: str) -> None:
        gc.freeze()  # what was imported need not be searched for garbage, now or at exit
        write(f"{PROGRESS}{text}\n")

    try:
        with lock_job(Path.cwd()):
            yield say
    except OpenGIDDError as error:
        write(error_lines(error))
        raise SystemExit(1) from None
    except MemoryError:
        write(f"{ERROR}{NO_MEMORY}\n")
        raise SystemExit(1) from None
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        write(f"{ERROR}{Path.cwd()}: {error.strerror}. Free some space, and run again.\n")
        raise SystemExit(1) from None
