"""A job is a stage's function and its arguments, some of which are other jobs' results."""

import json
import pickle
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar, cast

from pydantic import BaseModel

from opengidd.config.dask import DaskSettings
from opengidd.files.storage import atomic

if TYPE_CHECKING:
    from opengidd.pipeline.work import Handle, Work

P = ParamSpec("P")
T = TypeVar("T")
CUBE, SUMMARY = "cube.nc", "work/summary.txt"
HISTORY = "work/history.json"
LAST_CUBE = "work/last_cube.txt"
"""Digests of the cube as it was written, by which scenarios can be added to it."""
LAST_TABLES = "work/last_tables"
"""Links to the tables as they were, which Snakemake deletes before the job that rewrites them."""
CHECKED = "work/checked"
"""The jobs that wait for the checks wait for this file, whose name no setting changes."""
_FROZEN = "work/jobs.pickle"


@dataclass(frozen=True)
class Unloaded:
    """Stands for a module of stages, or a function in it. Planning a run then imports no model."""

    name: str

    def __getattr__(self, function: str) -> "Unloaded":
        return Unloaded(f"{self.name}:{function}")


def unloaded(modules: str) -> dict[str, Unloaded]:
    return {name: Unloaded(f"opengidd.pipeline.stages.{name}") for name in modules.split()}


def csv_files(folder: str, names: Iterable[str]) -> list[str]:
    return [f"{folder}/{name}.csv" for name in names]


class Promise:
    """Stands for a job's result, or one of its fields, until the job has run."""

    def __init__(self, job: str, part: str = "", lazy: bool = False) -> None:
        self.address = (job, part, lazy)

    def __getattr__(self, part: str) -> "Promise":
        if part.startswith("_"):
            raise AttributeError(part)
        return Promise(self.address[0], part)


def later(result: T) -> "Handle[T]":
    """Pass a result unread, for the stage or its workers to load if they need it."""
    return cast("Handle[T]", Promise(*cast(Promise, result).address[:2], lazy=True))


@dataclass
class Job:
    function: str
    key: str
    """The country or scenario, where a stage has several jobs."""
    writes: Sequence[str]
    """The files that users keep. The job runs again if one is deleted."""
    waits: bool
    """Whether it starts only when the scenarios have been checked."""
    checks: bool
    """Whether it is the job that checks them."""
    arguments: tuple[tuple[Any, ...], dict[str, Any]]
    fingerprint: str = "0"
    """A digest of all that its result depends on."""
    needs: dict[str, None] = field(default_factory=dict)
    reads: dict[Path, None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.described = json.dumps(self.arguments, default=self._describe)

    def _describe(self, value: Any) -> Any:
        if isinstance(value, Promise):
            self.needs[value.address[0]] = None
            return value.address
        if isinstance(value, Path):
            self.reads[value] = None
            return str(value)
        if is_dataclass(value):
            return vars(value)
        return cast(BaseModel, value).model_dump(mode="json")

    @property
    def stage(self) -> str:
        return self.function.partition(":")[2]

    @property
    def name(self) -> str:
        return f"{self.stage}/{self.key}" if self.key else self.stage

    @property
    def about(self) -> str:
        """The first line of the stage's docstring, which is read so as not to import the stage."""
        module = self.function.partition(":")[0].rpartition(".")[2]
        source = (Path(__file__).with_name("stages") / f"{module}.py").read_text(encoding="utf-8")
        definition = source.partition(f"\ndef {self.stage}(")[2]
        return definition.split('"""')[1].splitlines()[0]

    @property
    def file(self) -> str:
        """Its result, which other settings, inputs or code would give another name."""
        return f"work/{self.name}.{self.fingerprint}.zip"

    @property
    def log(self) -> str:
        return f"logs/{self.name.replace('/', '_')}.{self.fingerprint}.log"


class Graph(dict[str, Job]):
    """Jobs by name, each after those that it needs."""

    def __init__(self) -> None:
        self.makers: dict[Path, str] = {}
        """The job that writes each input file which the run itself makes."""
        self.findings: list[tuple[Any, Any]] = []
        """The promised tables and notes of each job that is `reported`."""

    def add(
        self,
        stage: Callable[Concatenate["Work", P], T],
        key: str = "",
        *,
        writes: Sequence[str] = (),
        waits: bool = False,
        checks: bool = False,
        reported: bool = True,
    ) -> Callable[P, T]:
        """Return a function that records the stage's arguments, and promises its result.

        A `Path` among them is an input file, whose content is followed.
        """

        def record(*args: P.args, **kwargs: P.kwargs) -> T:
            job = Job(cast(Unloaded, stage).name, key, writes, waits, checks, (args, kwargs))
            job.needs |= {self.makers[path]: None for path in job.reads if path in self.makers}
            self[job.name] = job
            if reported:
                self.findings.append((Promise(job.name, "tables"), Promise(job.name, "notes")))
            return cast(T, Promise(job.name))

        return record

    def stale(self, results: Path) -> set[str]:
        """Name the jobs that are out of date: those that lack their result, or a file of theirs."""
        files = {name: (job.file, *job.writes) for name, job in self.items()}
        return {name for name in self if not all((results / f).exists() for f in files[name])}

    def freeze(self, dask: DaskSettings, results: Path) -> None:
        """Keep the plan for its jobs, so that they need no config, which may change meanwhile.

        Where the work is done must not rerun it, so Dask's settings are in no job's arguments.
        """
        with atomic(results / _FROZEN) as draft:
            draft.write_bytes(pickle.dumps((self, dask)))


def thawed(results: Path) -> tuple[Graph, DaskSettings]:
    return pickle.loads((results / _FROZEN).read_bytes())
