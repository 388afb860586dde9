"""Run one job of the workflow: run_job.py THREADS RESULT.

It runs in a copy of the warm process if there is one (opengidd/pipeline/warm.py). Until that is
known, as little as possible is imported.
"""

import os
import socket
import sys
from contextlib import suppress


def run(arguments: list[str]) -> None:
    if address := os.environ.get("OPENGIDD_WARM"):
        with socket.socket(socket.AF_UNIX) as line, suppress(OSError):
            line.connect(address)
            message = "\0".join([os.path.realpath("."), *arguments])
            socket.send_fds(line, [os.fsencode(message)], [1, 2])
            if line.recv(1):  # it has started
                status = line.recv(1)
                sys.exit(status[0] if status else "Killed")
    from opengidd.pipeline.execute import main

    main(*arguments)


if __name__ == "__main__":
    run(sys.argv[1:])
