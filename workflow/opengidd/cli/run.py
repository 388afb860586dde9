"""`opengidd run`: start Snakemake, and show its progress and errors plainly."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from opengidd.cli.changes import changes, describe_run, record_run
from opengidd.config.plan import prepare_run
from opengidd.core.errors import InputError, OpenGIDDError, suggestion
from opengidd.core.jobs import ERROR, PROGRESS
from opengidd.core.locks import PARENT
from opengidd.files.project import PROJECT

_STEPS_DONE = re.compile(r"(\d+) of (\d+) steps")
_JOB_COUNT = re.compile(r"([a-z_]+) +(\d+)$")
_PROFILES = PROJECT / "workflow" / "profiles"


def run_workflow(
    config: Path,
    data: Path | None,
    results: Path | None,
    cores: int | None,
    options: list[str],
    profile: str | None = None,
) -> int:
    """Return the exit status. With options of Snakemake's own, its output is shown as it is."""
    plan = prepare_run(config, data, results)
    log, summary = plan.results / "logs" / "snakemake.log", plan.results / "work" / "summary.txt"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        log.touch()
    except OSError as error:
        raise InputError(
            f"{plan.results}: cannot write there ({error.strerror}). Choose another --results."
        ) from None
    run = describe_run(plan)
    reasons = changes(run, plan.results)
    if not (reasons or options):
        print("Nothing has changed since the last run.", file=sys.stderr)
        print(summary.read_text(encoding="utf-8"))
        return 0

    # Paths go by the environment, since a cluster's job passes Snakemake's options to a shell.
    paths = {"CONFIG": plan.path, "RESULTS": plan.results, "DATA": data and data.absolute()}
    environment = os.environ | {f"OPENGIDD_RUN_{key}": str(v or "") for key, v in paths.items()}
    environment |= {PARENT: str(os.getpid()), "PYTHONIOENCODING": "utf-8"}
    command = [
        *(sys.executable, "-m", "snakemake", "--snakefile", str(PROJECT / "Snakefile")),
        *(("--profile", str(_profile_folder(profile))) if profile else ()),
        *(("--cores", str(cores or "all")) if cores or not profile else ()),
        *options,
    ]
    print("".join(f"{reason}.\n" for reason in reasons), end="", file=sys.stderr)
    if options:
        before = summary.exists() and summary.stat().st_mtime_ns
        status = subprocess.run(command, cwd=plan.results, env=environment, check=False).returncode
        if status == 0 and summary.exists() and summary.stat().st_mtime_ns != before:
            print(summary.read_text(encoding="utf-8"))
        return status

    with subprocess.Popen(
        command,
        cwd=plan.results,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        output = _follow(process.stdout or (), log, profile is not None)
    if process.returncode != 0:
        raise OpenGIDDError(_failure(output, log))
    record_run(run, plan.results)
    print(summary.read_text(encoding="utf-8"))
    return 0


def _profile_folder(profile: str) -> Path:
    shipped = [folder.name for folder in _PROFILES.iterdir() if folder.name != "default"]
    if Path(profile).is_dir():
        return Path(profile).absolute()
    if profile not in shipped:
        raise InputError(f"--profile: '{profile}' is not a folder. {suggestion(profile, shipped)}")
    if not find_spec("snakemake_executor_plugin_cluster_generic"):
        raise InputError("--profile: this needs the 'cluster' extra. Run: pip install '.[cluster]'")
    return _PROFILES / profile


def _failure(output: list[str], log: Path) -> str:
    """Gather the jobs' own messages. On a cluster, these are only in their logs."""
    lines = list(output)
    for name in re.findall(r"^\s+log: (logs/\S+\.log)", "\n".join(output), re.MULTILINE):
        with suppress(OSError):
            lines += (log.parents[1] / name).read_text(encoding="utf-8").splitlines()
    if errors := [line.removeprefix(ERROR) for line in lines if line.startswith(ERROR)]:
        return "\n".join(dict.fromkeys(errors))
    if any("No space left on device" in line or "quota exceeded" in line for line in lines):
        return f"{log.parents[1]}: the disk is full. Free some space, and run again."
    if any(re.search(r"Killed|SIGKILL|signal 9|exit status 137", line) for line in lines):
        return "A job was killed, perhaps for want of memory. Run again to go on from there."
    start = next((n for n, line in enumerate(output) if line.startswith("Traceback")), -40)
    return "\n".join([f"The workflow stopped unexpectedly. From {log}:", *output[start:][:40]])


def _follow(lines: Iterable[str], log: Path, submitting: bool) -> list[str]:
    """Log Snakemake's output. Show a bar on a terminal, and elsewhere a line for each job."""
    console = Console(stderr=True)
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
                elif count[1] not in ("all", "two_sector"):
                    planned.append(
                        count[1].replace("_", " ") + f" ({count[2]})" * (count[2] != "1")
                    )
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
