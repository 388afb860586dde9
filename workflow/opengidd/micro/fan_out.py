"""Run independent tasks over Dask."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


def batches(items: Sequence[T], workers: int) -> list[Sequence[T]]:
    """Split quick tasks into a few batches for each worker, which then loads its inputs once."""
    count = min(len(items), 3 * workers)
    return [items[start::count] for start in range(count)]


def fan_out(tasks: Sequence[Callable[[], T]], workers: int) -> list[T]:
    """Return each task's result, in order. Workers are processes, with one BLAS thread each."""
    import dask

    scheduler = "processes" if workers > 1 else "synchronous"
    delayed = [dask.delayed(_single_threaded)(task) for task in tasks]
    return list(dask.compute(*delayed, scheduler=scheduler, num_workers=workers, chunksize=1))


def _single_threaded(task: Callable[[], T]) -> T:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return task()
