"""Run one job, and keep its result."""

import io
import pickle
from dataclasses import replace
from functools import cache
from glob import escape
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from opengidd.core.notes import remarks_made
from opengidd.pipeline.fan_out import Workers
from opengidd.pipeline.jobs import CHECKED, Graph, Promise, thawed
from opengidd.pipeline.messages import reporting
from opengidd.pipeline.work import Handle, Work


def arguments_of(graph: Graph, name: str, work: Work) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """Pickling the arguments is the plainest way to find the promises deep inside them."""

    class Finder(pickle.Pickler):
        def persistent_id(self, value: object) -> object:
            return value.address if isinstance(value, Promise) else None

    class Resolver(pickle.Unpickler):
        def persistent_load(self, address: Any) -> Any:
            return resolved(*address)

    @cache  # an argument may come several times
    def resolved(other: str, part: str, lazy: bool) -> Any:
        handle = Handle[Any](work.folder / graph[other].file, part)
        return handle if lazy else handle.load()

    buffer = io.BytesIO()
    Finder(buffer).dump(graph[name].arguments)
    return Resolver(io.BytesIO(buffer.getvalue())).load()


def run_job(graph: Graph, name: str, work: Work) -> Handle[Any]:
    job, (args, kwargs) = graph[name], arguments_of(graph, name, work)
    result = Handle[Any](work.folder / job.file)
    with remarks_made() as remarks:
        made = resolve_name(job.function)(work, *args, **kwargs)
    result.save(replace(made, notes=[*made.notes, *remarks]))
    return result


def main(threads: str, result: str) -> None:
    """Run one of the workflow's jobs, which is named by its result, in the results folder."""
    folder = Path.cwd()
    graph, dask = thawed(folder)
    job = next(job for job in graph.values() if job.file == result)
    # Results for other settings go first: files that this job writes would no longer be theirs.
    for file in (Path(job.file), Path(job.log)):
        stem = escape(file.name.partition(".")[0])
        for older in set(file.parent.glob(f"{stem}.*")) - {file}:
            older.unlink()
    with reporting(job.log) as say:
        run_job(graph, job.name, Work(folder, Workers(int(threads), dask), say))
        if job.checks:
            Path(CHECKED).touch()
