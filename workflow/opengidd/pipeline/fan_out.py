"""Run independent tasks over Dask: in local processes, on a running scheduler, or on a queue."""

import os
import shlex
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from importlib.util import find_spec
from typing import Any, TypeVar

from opengidd.config.dask import DaskSettings
from opengidd.core.errors import InputError, OpenGIDDError

S = TypeVar("S")
T = TypeVar("T")
_DIED = (
    "A Dask worker died, perhaps for want of memory. Run again, with more memory or fewer cores."
)
_NO_SCHEDULER = "The Dask scheduler has stopped. Start it and its workers, and run again."
_INHERITED: list[Callable[[], Any]] = []


@dataclass(frozen=True)
class Workers:
    threads: int = 1
    """The cores of the job itself."""
    settings: DaskSettings = field(default_factory=DaskSettings)

    def map(self, task: Callable[[list[S]], list[T]], items: list[S]) -> list[T]:
        """Give a task the items in a few batches for each worker, and keep their order."""
        local = self.settings.scheduler == "processes"
        count = min(len(items), 16 * self.threads if local else 3 * self.settings.workers)
        done = self.run([partial(task, items[start::count]) for start in range(count)])
        return [done[n % count][n // count] for n in range(len(items))]

    def run(self, tasks: Sequence[Callable[[], T]]) -> list[T]:
        """Return each task's result, in order. A task holds paths, which must be absolute."""
        if self.settings.scheduler == "processes":
            return self._locally(tasks)
        with self._client() as client:
            from distributed import KilledWorker

            try:
                futures = client.map(_single_threaded, list(tasks), pure=False)
                _wait(client, futures, self.settings.timeout)
                return list(client.gather(futures))
            except CancelledError:
                raise OpenGIDDError(_NO_SCHEDULER) from None
            except KilledWorker:
                raise OpenGIDDError(_DIED) from None

    def _locally(self, tasks: Sequence[Callable[[], T]]) -> list[T]:
        if self.threads == 1 or len(tasks) < 2:
            return [_single_threaded(task) for task in tasks]
        import dask.multiprocessing  # `dask.compute` would also import `distributed`, slowly

        from opengidd.pipeline.processes import end_with

        # A fork has the libraries and the tasks already. It is safe only on Linux.
        forks = sys.platform == "linux"
        _INHERITED[:] = tasks
        sent: Sequence[Callable[[], T]] = (
            [partial(_inherited, n) for n in range(len(tasks))] if forks else tasks
        )
        graph = {f"task-{n}": (partial(_single_threaded, task),) for n, task in enumerate(sent)}
        try:
            with dask.config.set({"multiprocessing.context": "fork" if forks else "spawn"}):
                results = dask.multiprocessing.get(
                    graph,
                    list(graph),
                    num_workers=self.threads,
                    chunksize=1,
                    optimize_graph=False,
                    initializer=partial(end_with, os.getpid()),
                )
        except BrokenProcessPool:
            raise OpenGIDDError(_DIED) from None
        finally:
            _INHERITED.clear()
        return list(results)

    @contextmanager
    def _client(self) -> Iterator[Any]:
        settings, queued = self.settings, self.settings.scheduler == "jobqueue"
        if not find_spec("dask_jobqueue" if queued else "distributed"):
            raise InputError(
                "dask.scheduler: this needs the 'cluster' extra. Run: pip install '.[cluster]'"
            )
        from distributed import Client

        with ExitStack() as stack:
            target = stack.enter_context(_queue(settings)) if queued else settings.scheduler
            try:
                client = stack.enter_context(Client(target, timeout=settings.timeout))
                client.wait_for_workers(1, timeout=settings.timeout)
            except (OSError, TimeoutError, ValueError) as error:
                raise InputError(
                    f"dask.scheduler: no worker at {settings.scheduler} ({error}). Start the "
                    "scheduler and its workers, or raise dask.timeout."
                ) from None
            yield client


def _wait(client: Any, futures: list[Any], patience: float) -> None:
    """Return when all tasks have finished or one has failed. Dask would wait for ever."""
    seen = time.monotonic()
    while states := {future.status for future in futures} - {"finished"}:
        if states & {"error", "cancelled"}:
            return
        try:
            if client.nthreads():
                seen = time.monotonic()
        except OSError:
            raise OpenGIDDError(_NO_SCHEDULER) from None
        if time.monotonic() - seen > patience:
            raise OpenGIDDError(
                f"The last Dask worker died, and no other came within {patience:g} seconds "
                "(dask.timeout). It may have reached its queue's time limit, or run out of memory. "
                "Start workers or raise their limits in dask.queue_options, and run again."
            )
        time.sleep(0.25)


def _queue(settings: DaskSettings) -> Any:
    import dask_jobqueue

    kind = getattr(dask_jobqueue, f"{settings.queue_system.upper()}Cluster")
    options = {"cores": 1, "memory": "4GB", "scheduler_options": {"dashboard_address": None}}
    options["python"] = shlex.quote(sys.executable)  # it goes into a shell script as it is
    try:
        cluster = kind(**options | settings.queue_options)
    except (TypeError, ValueError) as error:
        raise InputError(f"dask.queue_options: {error}. See dask-jobqueue's options.") from None
    cluster.scale(settings.workers)
    return cluster


def _inherited(number: int) -> Any:
    return _INHERITED[number]()


def _single_threaded(task: Callable[[], T]) -> T:
    """With one BLAS thread, results are the same to the last digit wherever they are computed."""
    _limit_threads()
    return task()


@cache  # it searches every loaded library
def _limit_threads() -> None:
    import scipy.linalg  # noqa: F401 - it brings a BLAS of its own
    from threadpoolctl import threadpool_limits

    threadpool_limits(1)
