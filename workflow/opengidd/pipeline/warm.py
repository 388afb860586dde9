"""Spare each job the second that it takes to import our libraries.

While `opengidd run` works on one Linux machine, a process holds them ready. A job asks it for a
copy of itself, and waits for that to finish. Anywhere else, a job imports them on its own.
"""

import gc
import os
import signal
import socket
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

ADDRESS = "OPENGIDD_WARM"
"""Names its socket, in the environment."""
MALLOC = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(128 << 20)}
"""Jobs make and free many arrays of a few megabytes. Else glibc returns each to the kernel."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_IMPORTED_LATE = """dask.multiprocessing netCDF4 pyarrow.parquet opengidd.files.reader.read
    opengidd.pipeline.execute"""
_STARTED = b"+"


@contextmanager
def kept_warm(results: Path, environment: dict[str, str], wanted: bool) -> Iterator[dict[str, str]]:
    """Start the process, and yield what its jobs need in their environment."""
    if not wanted or sys.platform != "linux":
        yield {}
        return
    import subprocess
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as private, socket.socket(socket.AF_UNIX) as door:
        address = f"{private}/jobs"
        try:
            door.bind(address)
        except OSError:  # the path is too long, or its file system has no sockets
            yield {}
            return
        door.listen(socket.SOMAXCONN)
        command = [sys.executable, "-P", "-m", __name__, str(door.fileno()), str(os.getpid())]
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        own = MALLOC | environment | _ONE_THREAD
        with subprocess.Popen(  # type: ignore[call-overload]
            command, cwd=results, env=own, pass_fds=[door.fileno()], **quiet
        ) as process:
            door.close()
            try:
                yield {ADDRESS: address}
            finally:
                process.kill()


def run(arguments: list[str]) -> None:
    """Run a job, in a copy of the warm process if there is one."""
    if ADDRESS in os.environ:
        with socket.socket(socket.AF_UNIX) as line, suppress(OSError):
            line.connect(os.environ[ADDRESS])
            socket.send_fds(line, ["\n".join(arguments).encode()], [1, 2])
            if line.recv(1) == _STARTED:
                status = line.recv(1)
                sys.exit(status[0] if status else "Killed")
    import_module("opengidd.pipeline.execute").main(*arguments)


def _serve(door: socket.socket, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    stages = sorted(Path(__file__).with_name("stages").glob("[a-z]*.py"))
    for name in [*(f"opengidd.pipeline.stages.{p.stem}" for p in stages), *_IMPORTED_LATE.split()]:
        import_module(name)
    gc.freeze()
    signal.signal(signal.SIGCHLD, _clear_away)
    door.settimeout(0.2)
    while os.getppid() == parent:
        with suppress(TimeoutError), door.accept()[0] as line:
            if os.fork() == 0:
                try:
                    door.close()
                    line.send(bytes([_work(line)]))
                finally:
                    os._exit(0)


def _clear_away(*_: object) -> None:
    """Wait for finished copies, so that their time and memory count as the run's."""
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _work(line: socket.socket) -> int:
    """Run the job that is asked for, with the asker's output. It ends if the asker does."""
    for each in (signal.SIGINT, signal.SIGCHLD):
        signal.signal(each, signal.SIG_DFL)
    arguments, files, *_ = socket.recv_fds(line, 4096, 2)
    for theirs, ours in zip(files, (1, 2), strict=True):
        os.dup2(theirs, ours)
    line.send(_STARTED)

    def watch() -> None:
        with suppress(OSError):
            line.recv(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    try:
        import_module("opengidd.pipeline.execute").main(*arguments.decode().split("\n"))
    except SystemExit as end:
        return int(bool(end.code))
    except Exception:
        traceback.print_exc()
        return 1
    return 0


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])), int(sys.argv[2]))
