# Load the config. Outputs are relative to the results folder, which is the working directory.
#
# Snakemake misses changed settings, changed library code and a file replaced by an older one. So
# rules take their settings and a fingerprint as params, and ignore the dates of users' files.

import os
import re
import sys
from pathlib import Path

from opengidd.config.plan import TwoSectorPlan, prepare_run
from opengidd.config.schema import BASELINE
from opengidd.core.errors import OpenGIDDError
from opengidd.core.jobs import error_lines
from opengidd.files.project import EXAMPLE_CONFIG


def load_plan():
    given = dict(workflow.config_settings.config)
    files = [given.pop("file")] if "file" in given else workflow.config_settings.configfiles
    data, results = (given.pop(key, None) for key in ("data", "results"))
    try:
        if len(files) > 1:
            raise OpenGIDDError("Give one config file, not several.")
        path = Path(str(files[0])) if files else EXAMPLE_CONFIG
        return prepare_run(path, data and Path(str(data)), results and Path(str(results)), given)
    except OpenGIDDError as error:
        sys.stderr.write(error_lines(error))
        sys.stderr.flush()
        os._exit(1)  # Snakemake would print a traceback for any exception


PLAN = load_plan()
CONFIG = PLAN.config
TWO_SECTOR = isinstance(PLAN, TwoSectorPlan)
COUNTRIES = [] if TWO_SECTOR else list(CONFIG.surveys)
SCENARIOS = [BASELINE] if TWO_SECTOR else list(CONFIG.scenarios)
TABLES = "world countries cge linkage microsimulation weights reconciliation outliers notes".split()
CODE = PLAN.fingerprint()


wildcard_constraints:
    country="[A-Z]{3}",
    scenario="|".join(map(re.escape, SCENARIOS)),


def in_results(path):
    return str(path.relative_to(PLAN.results))


def sources(paths):
    return [in_results(path) if PLAN.is_generated(path) else ancient(str(path)) for path in paths]


def driver_paths(*names):
    return {name: {key: str(path) for key, path in PLAN.drivers[name].items()} for name in names}


def show_summary():
    summary = Path("work/summary.txt")
    if summary.exists() and "file" not in workflow.config_settings.config:  # else the command does
        print(summary.read_text(encoding="utf-8"))
