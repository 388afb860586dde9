"""Share independent NumPy work among threads. The results do not depend on their number."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

T = TypeVar("T")

_MOST_THREADS = 4
"""Each holds large temporary arrays, and memory bandwidth soon limits the gain."""
_FEWEST_CELLS = 200_000
"""On smaller arrays NumPy holds Python's lock most of the time, and threads only slow it."""


def for_each(work: Callable[[T], None], items: Iterable[T], cells: int) -> None:
    """Call `work` on every item. `cells` is the size of the arrays that the work goes through."""
    allowed = os.environ.get("OMP_NUM_THREADS", "")  # Snakemake sets it to the job's threads
    threads = min(int(allowed) if allowed.isdigit() else os.cpu_count() or 1, _MOST_THREADS)
    if threads < 2 or cells < _FEWEST_CELLS:
        for item in items:
            work(item)
        return
    with ThreadPoolExecutor(threads) as pool:  # the context carries NumPy's error state
        for task in [pool.submit(copy_context().run, work, item) for item in items]:
            task.result()
