# Load the config. Outputs are relative to the results folder, which is the working directory.
#
# Snakemake misses changed settings, changed library code and a file replaced by an older one. So
# rules take their settings and a fingerprint as params, and ignore the dates of users' files.

import os
import re
import shlex
import sys
from pathlib import Path

from opengidd.config.fingerprints import FileDigests, digest, script_digest
from opengidd.config.plan import TwoSectorPlan, prepare_run
from opengidd.config.resolve import BASELINE
from opengidd.core.errors import OpenGIDDError
from opengidd.core.jobs import error_lines
from opengidd.core.locks import PARENT, end_with, lock_run
from opengidd.files.project import EXAMPLE_CONFIG

# `opengidd run` gives its paths in the environment, and a cluster's jobs inherit them.
PATHS = {key: f"OPENGIDD_RUN_{key.upper()}" for key in ("config", "data", "results")}
BY_COMMAND = PARENT in os.environ

# Jobs make and free many arrays of a few megabytes. By default glibc returns each to the kernel.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 << 20))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 << 20))

# Snakemake puts this path into shell commands unquoted, and it may hold spaces.
sys.executable = shlex.quote(sys.executable)


def load_plan():
    given = dict(workflow.config_settings.config)
    files = [given.pop("file")] if "file" in given else workflow.config_settings.configfiles
    if len(files) > 1:
        raise OpenGIDDError("Give one config file, not several.")
    paths = [next(iter(files), EXAMPLE_CONFIG), given.pop("data", None), given.pop("results", None)]
    if PATHS["config"] in os.environ:
        paths = [os.environ.get(name) for name in PATHS.values()]
    plan = prepare_run(*(Path(str(path)) if path else None for path in paths), given)
    data = Path(str(paths[1])).absolute() if paths[1] else ""
    os.environ.update(zip(PATHS.values(), map(str, (plan.path, data, plan.results))))
    return plan


try:
    PLAN = load_plan()
    DIGESTS = FileDigests(PLAN.results)
    if workflow.is_main_process and not workflow.output_settings.dryrun:
        if os.environ.get(PARENT) == str(os.getppid()):
            end_with(os.getppid())
        LOCK = lock_run(PLAN.results)
        for path in PLAN.user_inputs:
            DIGESTS(path)
        DIGESTS.save()
except OpenGIDDError as error:
    sys.stderr.write(error_lines(error))
    sys.stderr.flush()
    os._exit(1)  # Snakemake would print a traceback for any exception

CONFIG = PLAN.config
TWO_SECTOR = isinstance(PLAN, TwoSectorPlan)
if not TWO_SECTOR:
    COUNTRIES = list(CONFIG.surveys)
    RUNS = CONFIG.runs
    SCENARIOS = list(CONFIG.baselines)
    # Where the work is done must not rerun it, so this is no rule's param.
    config["dask"] = CONFIG.dask.model_dump()

    wildcard_constraints:
        country="[A-Z]{3}",
        scenario="|".join(map(re.escape, RUNS)),


# The job that checks the scenarios also touches this file, and slow jobs wait for it. As it is
# ancient and always there, checking again reruns none of them.
CHECKED = "work/gate"
AFTER_CHECKS = ancient(CHECKED)
if workflow.is_main_process and not TWO_SECTOR and PLAN.results.joinpath("work").is_dir():
    (PLAN.results / CHECKED).open("a").close()


def in_results(path):
    return str(path.relative_to(PLAN.results))


def sources(paths):
    """Name input files. A user's are no rule's outputs, and are followed by `fingerprint` alone."""
    return [in_results(path) for path in paths if PLAN.is_generated(path)]


def fingerprint(script, paths=()):
    """Digest the code that a script runs, and the content of the user's files that it reads."""
    return digest(script_digest(script), [DIGESTS(p) for p in paths if not PLAN.is_generated(p)])


def located(paths):
    return {key: str(path) for key, path in paths.items()}


def driver_paths(*names):
    return {name: located(PLAN.drivers[name]) for name in names}


def for_scenarios(path):
    return expand(path, scenario=SCENARIOS)


def for_surveys(path):
    return expand(path, country=COUNTRIES)


def kept_tables(_):
    """Name the tables that users keep, so that a deleted one is made again."""
    outputs = [path for rule in workflow.rules for path in rule.output]
    return [path for path in outputs if path.startswith(("tables/", "drivers/", "reconciled/"))]


def lift_rate_limit():
    """Each finished job leaves the limiter a timer, which plans all waiting jobs every second."""
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


def show_summary():
    summary = Path("work/summary.txt")
    if summary.exists() and not BY_COMMAND:  # else the command does
        print(summary.read_text(encoding="utf-8"))
