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
"""Names its socket, in the environment. scripts/run_job.py is the other end."""
MALLOC = {
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
    "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}
"""Jobs make and free many arrays of a few megabytes. These settings keep that memory for the next,
in large pages, where it would go back to the kernel."""
RARE_COLLECTION = 100_000
"""Python looks for garbage after every 700 new objects, which takes a fifth of an import's time."""
UTF8 = {"PYTHONIOENCODING": "utf-8", "PYTHONUTF8": "1"}
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_FIRST = ("opengidd.pipeline.stages.scenarios", "opengidd.pipeline.execute", "pyarrow.dataset")
_LAST = """dask.array dask.multiprocessing netCDF4 pyarrow.parquet scipy.interpolate
    platformdirs pycountry pandas.core.reshape.reshape"""


@contextmanager
def kept_warm(wanted: bool = True) -> Iterator[dict[str, str]]:
    """Start the process, and yield what its jobs need in their environment.

    Call this before planning the run, so that it has loaded them when the first job comes.
    """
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
        own = MALLOC | dict(os.environ) | UTF8 | _ONE_THREAD
        with subprocess.Popen(  # type: ignore[call-overload]
            command, env=own, pass_fds=[door.fileno()], **quiet
        ) as process:
            door.close()
            try:
                yield {ADDRESS: address}
            finally:
                process.kill()


def _serve(door: socket.socket, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(RARE_COLLECTION)
    signal.signal(signal.SIGCHLD, _clear_away)
    stages = sorted(path.stem for path in Path(__file__).with_name("stages").glob("[a-z]*.py"))
    unloaded = [*_FIRST, *(f"opengidd.pipeline.stages.{name}" for name in stages), *_LAST.split()]
    while os.getppid() == parent:
        if unloaded:  # a job need not wait for those that only later ones use
            import_module(unloaded.pop(0))
            gc.freeze()
        door.settimeout(0 if unloaded else 0.2)
        with suppress(TimeoutError, BlockingIOError), door.accept()[0] as line:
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
    message, files, *_ = socket.recv_fds(line, 16384, 2)
    folder, *arguments = map(os.fsdecode, message.split(b"\0"))
    os.chdir(folder)
    for theirs, ours in zip(files, (1, 2), strict=True):
        os.dup2(theirs, ours)
    line.send(b"+")

    def watch() -> None:
        with suppress(OSError):
            line.recv(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    try:
        import_module("opengidd.pipeline.execute").main(*arguments)
    except SystemExit as end:
        return int(bool(end.code))
    except Exception:
        traceback.print_exc()
        return 1
    return 0


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])), int(sys.argv[2]))
