"""`opengidd run`: start Snakemake, and show its progress and errors plainly."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from opengidd.config.plan import prepare_run
from opengidd.core.errors import InputError, OpenGIDDError
from opengidd.core.jobs import ERROR, PROGRESS
from opengidd.files.project import PROJECT

_STEPS_DONE = re.compile(r"(\d+) of (\d+) steps")


def run_workflow(
    config: Path, data: Path | None, results: Path | None, cores: int | None, options: list[str]
) -> int:
    """Return the exit status. With options of Snakemake's own, its output is shown as it is."""
    plan = prepare_run(config, data, results)
    log = plan.results / "logs" / "snakemake.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        log.touch()
    except OSError as error:
        raise InputError(
            f"{plan.results}: cannot write there ({error.strerror}). Choose another --results."
        ) from None
    settings = {"file": plan.path, "results": plan.results, "data": data and data.absolute()}
    command = [
        *(sys.executable, "-m", "snakemake", "--snakefile", str(PROJECT / "Snakefile")),
        *("--config", *(f"{key}={value}" for key, value in settings.items() if value)),
        *("--cores", str(cores or "all"), "--scheduler", "greedy", "--rerun-incomplete"),
        *options,
    ]
    summary = plan.results / "work" / "summary.txt"
    if options:
        before = summary.exists() and summary.stat().st_mtime_ns
        status = subprocess.run(command, cwd=plan.results, check=False).returncode
        if status == 0 and summary.exists() and summary.stat().st_mtime_ns != before:
            print(summary.read_text(encoding="utf-8"))
        return status

    with subprocess.Popen(
        command,
        cwd=plan.results,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        output = _follow(process.stdout or (), log)
    if process.returncode != 0:
        if "LockException:" in output:
            raise OpenGIDDError(
                f"{plan.results} is locked by another run. If that run was killed, repeat this "
                "command once with '-- --unlock' at its end."
            )
        errors = [line.removeprefix(ERROR) for line in output if line.startswith(ERROR)]
        raise OpenGIDDError(
            "\n".join(dict.fromkeys(errors))
            or "\n".join([f"The workflow stopped unexpectedly. The end of {log}:", *output[-40:]])
        )
    print(summary.read_text(encoding="utf-8"))
    return 0


def _follow(lines: Iterable[str], log: Path) -> list[str]:
    """Log Snakemake's output. Show a bar on a terminal, and elsewhere a line for each job."""
    console = Console(stderr=True)
    title = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), title)
    output = []
    with (
        log.open("w", encoding="utf-8", buffering=1) as file,
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
    ):
        task = bar.add_task("Planning", total=None)
        for line in lines:
            file.write(line)
            output.append(line.rstrip())
            if done := _STEPS_DONE.match(line):
                bar.update(task, completed=int(done[1]), total=int(done[2]))
            elif line.startswith(PROGRESS):
                text = line.removeprefix(PROGRESS).strip()
                bar.update(task, description=text)
                if not console.is_terminal and (": " not in text or text.endswith("0")):
                    print(text, file=sys.stderr, flush=True)
    return output
