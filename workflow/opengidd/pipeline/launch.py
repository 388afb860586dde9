"""`opengidd run` and `opengidd.run`: start Snakemake, and show its progress and errors plainly."""

import os
import pickle
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib.util import find_spec
from numbers import Integral
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from opengidd.config.plan import DICTIONARY, Plan, TwoSectorPlan, plain_data, prepare_run
from opengidd.core.errors import InputError, OpenGIDDError, listing, suggestion
from opengidd.files.project import PROJECT
from opengidd.files.storage import PathLike, is_held
from opengidd.pipeline.engine import REQUEST
from opengidd.pipeline.failures import explain_failure
from opengidd.pipeline.jobs import SUMMARY
from opengidd.pipeline.messages import PROGRESS
from opengidd.pipeline.planning import Run
from opengidd.pipeline.processes import interruptible, stop
from opengidd.pipeline.standby import Start, standing_by

if TYPE_CHECKING:
    import xarray as xr

_STEPS_DONE = re.compile(r"(\d+) of (\d+) steps")
_JOB_COUNT = re.compile(r"([a-z_]+) +(\d+)$")
_PROFILES = PROJECT / "workflow" / "profiles"
_LOCALLY = ("--scheduler", "greedy", "--max-checksum-file-size", "0")
"""Fingerprints decide what is redone, so Snakemake need not read each job's inputs again."""
_TIME_TO_CANCEL = 30
"""Seconds in which Snakemake may cancel a cluster's jobs."""
_OPEN_FILES_STAY = os.name == "nt"


def run(
    config: PathLike | Mapping[str, Any],
    *,
    data: PathLike | None = None,
    results: PathLike | None = None,
    cores: int | None = None,
) -> "xr.Dataset":
    """Run what is out of date, as `opengidd run` does, and return the cube.

    `config` is a YAML file, or the same as a dictionary. A dictionary's paths are relative to the
    current folder, and its results go to results/config unless `results` says otherwise.
    """
    from opengidd.cube.storage import open_cube

    if cores is not None and not (isinstance(cores, Integral) and cores >= 1):
        raise InputError(f"cores: give a whole number from 1, not {cores!r}.")
    folders = [None if each is None else Path(each).expanduser() for each in (data, results)]
    if isinstance(config, Mapping):
        path, given = Path(DICTIONARY), plain_data(config)
    elif isinstance(config, str | os.PathLike):
        path, given = Path(config), None
    else:
        raise InputError(f"config: give a file's path or a dictionary, not {config!r}.")
    with standing_by() as start:
        plan = prepare_run(path, folders[0], folders[1], given=given)
        if isinstance(plan, TwoSectorPlan):
            raise InputError(
                f"{plan.path}: the two-sector model has no cube. Use the command instead."
            )
        run_workflow(plan, folders[0], cores, start, summarise=False)
    cube = open_cube(plan.results)
    if _OPEN_FILES_STAY:  # so that the next run can replace the file
        cube.load().close()
    return cube


def run_workflow(
    plan: Plan | TwoSectorPlan,
    data: Path | None,
    cores: int | None,
    start: Start,
    options: Sequence[str] = (),
    profile: str | None = None,
    summarise: bool = True,
) -> int:
    """Return the exit status. With options of Snakemake's own, its output is shown as it is."""
    planned, results = Run(plan), plan.results
    log, summary = results / "logs" / "snakemake.log", results / SUMMARY

    def show_summary() -> None:
        if summarise:
            print(summary.read_text(encoding="utf-8"))

    stale = planned.graph.stale(results)
    reasons = planned.reasons() if stale else ["Nothing has changed since the last run."]
    print(planned.method, *reasons, sep="\n", file=sys.stderr)
    if not (stale or options):
        show_summary()
        return 0
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        if not options:
            log.touch()
    except OSError as error:
        raise InputError(
            f"{results}: cannot write there ({error.strerror}). Choose another --results."
        ) from None

    arguments = [
        *("--snakefile", str(PROJECT / "Snakefile")),
        *(("--profile", str(_profile_folder(profile))) if profile else ()),
        *(("--cores", str(cores or "all")) if cores or not profile else ()),
        *(options or ([] if profile else _LOCALLY)),
    ]
    # Snakemake's own options may set keys of the config, so with them it plans the run again.
    keys = {"file": plan.path, "results": results, "data": data and data.absolute()}
    request = {"keys": keys} if options else {"run": planned}
    started = _started(partial(start, results, arguments), request, profile is not None)
    if options:
        before = summary.exists() and summary.stat().st_mtime_ns
        with started as process:
            status = process.wait()
        if status == 0 and summary.exists() and summary.stat().st_mtime_ns != before:
            show_summary()
        return status

    if _OPEN_FILES_STAY:
        _refuse_held_files(planned)
    with started as process:
        output = _follow(interruptible(process.stdout or ()), log, profile is not None)
        status = process.wait()
    if status != 0:
        raise OpenGIDDError(explain_failure(output, log))
    show_summary()
    return 0


def _profile_folder(profile: str) -> Path:
    """A shipped profile's bare name means that profile, whatever the current folder holds."""
    shipped = [folder.name for folder in _PROFILES.iterdir()]
    if profile not in shipped:
        if Path(profile).is_dir():
            return Path(profile).absolute()
        raise InputError(f"--profile: '{profile}' is not a folder. {suggestion(profile, shipped)}")
    if Path(profile, "config.yaml").exists():
        print(
            f"Using OpenGIDD's profile. For your own, give --profile ./{profile}", file=sys.stderr
        )
    if not find_spec("snakemake_executor_plugin_cluster_generic"):
        raise InputError("--profile: this needs the 'cluster' extra. Run: pip install '.[cluster]'")
    return _PROFILES / profile


def _refuse_held_files(planned: Run) -> None:
    """Windows lets no one replace a file that is open. It is better to know before the work."""
    plan, names = planned.plan, [name for job in planned.graph.values() for name in job.writes]
    if held := [name for name in names if is_held(plan.results / name)]:
        raise InputError(
            f"{plan.results}: cannot replace {listing(held)} while open. Close it in Excel, or "
            "with cube.close() in a notebook, and run again."
        )


@contextmanager
def _started(
    start: Callable[[dict[str, str]], "subprocess.Popen[str]"],
    request: dict[str, Any],
    submitting: bool,
) -> Iterator["subprocess.Popen[str]"]:
    """Set Snakemake to work, and leave no job behind if the wait for it is interrupted."""
    tag = f"-{token_hex(4)}"  # the shipped profile adds it to the name of each job
    with TemporaryDirectory() as private:
        # Paths go by a file, since a cluster's job passes Snakemake's options to a shell.
        file = Path(private, "request")
        file.write_bytes(pickle.dumps(request | {"parent": os.getpid()}))
        process = start({REQUEST: str(file), "OPENGIDD_TAG": tag})
        try:
            yield process
        except BaseException:  # a notebook interrupts only its own process
            print("Stopping the jobs. Run again to go on from here.", file=sys.stderr, flush=True)
            try:
                stop(process, _TIME_TO_CANCEL if submitting else 0)
            finally:
                if submitting and shutil.which("scancel"):
                    # Snakemake misses the jobs that it is submitting or asking about just then.
                    subprocess.run(["scancel", "--name", f"opengidd{tag}"], check=False)
            raise


def _follow(lines: Iterable[str], log: Path, submitting: bool) -> list[str]:
    """Log Snakemake's output. Show a bar on a terminal, and elsewhere a line for each job."""
    # A notebook sets FORCE_COLOR, for which Rich would take it for a terminal.
    console = Console(stderr=True, force_jupyter=False, force_terminal=sys.stderr.isatty())
    title = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), title)
    output: list[str] = []
    planned: list[str] | None = []
    with (
        log.open("ab", buffering=0) as file,
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
    ):
        task = bar.add_task("Planning", total=None)
        for line in lines:
            with suppress(OSError):  # a full disk is reported by the job that meets it
                file.write(line.encode())
            output.append(line.rstrip())
            if planned is not None and (count := _JOB_COUNT.match(output[-1])):
                if count[1] == "total":
                    print(f"To do: {', '.join(planned)}.", file=sys.stderr, flush=True)
                    planned = None
                elif count[1] != "all":
                    jobs = f" ({count[2]})" if count[2] != "1" else ""
                    planned.append(count[1].replace("_", " ") + jobs)
            elif done := _STEPS_DONE.match(line):
                bar.update(task, completed=int(done[1]), total=int(done[2]))
                if submitting and not console.is_terminal:
                    print(line.strip(), file=sys.stderr, flush=True)
            elif line.startswith(PROGRESS):
                text = line.removeprefix(PROGRESS).strip()
                bar.update(task, description=text)
                if not console.is_terminal and (": " not in text or text.endswith("0")):
                    print(text, file=sys.stderr, flush=True)
    return output
