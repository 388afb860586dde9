"""What the Snakefile needs to know of a run. Its paths are relative to the results folder."""

import os
import pickle
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from opengidd.config.plan import prepare_run
from opengidd.core.errors import InputError, OpenGIDDError
from opengidd.files.project import EXAMPLE_CONFIG, PROJECT
from opengidd.files.storage import write_text
from opengidd.pipeline.jobs import CHECKED, CUBE, SUMMARY, Job, thawed
from opengidd.pipeline.messages import error_lines
from opengidd.pipeline.planning import Run
from opengidd.pipeline.processes import end_with, interrupt_once
from opengidd.pipeline.warm import MALLOC

REQUEST = "OPENGIDD_REQUEST"
"""In the environment, the file that holds what `opengidd run` asks of Snakemake."""
_RESULTS = "OPENGIDD_JOB_RESULTS"
_PLANNED = ".snakemake/opengidd_planned"
"""Snakemake takes a file that exists as up to date, if a user's rule asks for nothing else of its
job. This input is newer, and so has the file made again."""
_FAN_OUT = ("build_synthetic_households", "simulate_scenario", "draw_ranges")
_PRIORITIES = {"assemble_cube": 0, "analyse_scenario": 1, "draw_ranges": 2, "simulate_scenario": 3}


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except OpenGIDDError as error:
        sys.stderr.write(error_lines(error))
        sys.stderr.flush()
        os._exit(1)  # Snakemake would print a traceback for any exception


def refuse_module() -> None:
    raise InputError(
        "OpenGIDD's Snakefile cannot be used as a 'module', since it sets the working directory: "
        "take it with 'include:' instead, as docs/clusters.md shows."
    )


class Engine:
    script, cores = PROJECT / "scripts" / "run_job.py", 1

    def __init__(
        self,
        section: dict[str, Any] | None,
        options: dict[str, Any],
        files: Sequence[object],
        snakefile: object,
        in_charge: bool,
    ) -> None:
        """`section` is the `opengidd` of a user's own Snakemake config. Without one, `options` and
        `files` are those of --config and --configfile.

        A process that is not `in_charge` runs one job for another, and takes its frozen plan.
        """
        self.python = sys.executable
        self.included = Path(str(snakefile)).resolve() != (PROJECT / "Snakefile").resolve()
        self._request = (
            pickle.loads(Path(os.environ.pop(REQUEST)).read_bytes())
            if REQUEST in os.environ
            else {}
        )
        os.environ.update(MALLOC | dict(os.environ))
        if in_charge:
            keys = dict(section) if section else options | self._request.get("keys", {})
            self._run: Run = self._request.get("run") or self._plan(keys, [] if section else files)
            self.results, self.graph = self._run.plan.results, self._run.graph
            os.environ[_RESULTS] = quote(str(self.results))  # a shell will see it
        else:
            self.results = Path(unquote(os.environ[_RESULTS]))
            self.graph = thawed(self.results)[0]
        self.job_variables = [name for name in (_RESULTS, "OPENGIDD_CACHE") if name in os.environ]
        self.stale = self.graph.stale(self.results) if in_charge else set()
        self._asked_by_name = self.included or any(
            file in sys.argv for job in self.graph.values() for file in job.writes
        )
        if (self.stale and self._asked_by_name) or not (self.results / _PLANNED).exists():
            write_text(str(time.time_ns()), self.results / _PLANNED)

    def _plan(self, keys: dict[str, Any], files: Sequence[object]) -> Run:
        if "file" not in keys and len(files) > 1:
            raise InputError("Give one config file, not several.")
        config = Path(str(keys.pop("file", files[0] if files else EXAMPLE_CONFIG)))
        folders = (keys.pop(name, None) for name in ("data", "results"))
        data, results = (Path(str(folder)) if folder else None for folder in folders)
        return Run(prepare_run(config, data, results, keys))

    def begin(self) -> None:
        if "parent" in self._request:
            end_with(self._request["parent"])
            interrupt_once()
        else:
            print(self._run.method, file=sys.stderr)
        self._run.begin()

    def show_summary(self) -> None:
        """`opengidd run` shows it itself, and a user's own rules need not have made it."""
        if "parent" not in self._request and not self.graph.stale(self.results):
            print((self.results / SUMMARY).read_text(encoding="utf-8"))

    def patterns(self) -> Iterator[Job]:
        """Yield a job for each stage, with wildcards where the stage has several."""
        for job in map(copy, {job.stage: job for job in self.graph.values()}.values()):
            if job.key:
                job.key, job.fingerprint = "{key,[^.]+}", "{fingerprint}"
            yield job

    def job(self, stage: str, key: str | None) -> Job:
        return self.graph[f"{stage}/{key}" if key else stage]

    def inputs(self, job: Job) -> list[str]:
        files = [self.graph[name].file for name in job.needs]
        if job.waits and any(other.checks for other in self.graph.values()):
            files.append(CHECKED)
        return [*files, _PLANNED] if job.writes else files

    def declared(self, job: Job) -> list[str]:
        """Snakemake deletes a job's outputs before it starts, but the last good cube must stay
        until the next is whole. So it is an output only if it is absent, or asked for by name."""
        kept = (self.results / CUBE).exists() and not self._asked_by_name
        return [file for file in job.writes if not (file == CUBE and kept)]

    def priority(self, job: Job) -> float:
        """The checks come first. Short jobs come late, to fill the cores that others leave, and the
        cube last, to be written beside the report. A baseline's job goes earlier than its
        scenarios', which wait for it."""
        awaited = any(
            job.name in own.needs for own in self.graph.values() if own.stage == job.stage
        )
        return _PRIORITIES.get(job.stage, 3 if job.waits else 5) + 1.5 * awaited

    def threads(self, job: Job) -> int:
        """A job that fans out has serial parts too, so it takes half the cores unless it is alone.

        Households are built while surveys are read and the baseline is solved.
        """
        if job.stage not in _FAN_OUT:
            return 1
        alone = sum(self.graph[name].stage == job.stage for name in self.stale) < 2
        return self.cores if alone and not job.waits else max(self.cores // 2, 1)
