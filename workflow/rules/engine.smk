# Plan the run. This file alone uses Snakemake's internals, through `workflow`.
#
# Snakemake also reads it for --dag, --lint and the like, so nothing here may change the results
# before the run starts. Names begin with `_gidd`, so that they meet none in a user's Snakefile.

import os
import shlex
import sys

from opengidd.pipeline import engine as _gidd

with _gidd.plain_errors():
    if workflow.modifier.parent_modifier is not None:
        _gidd.refuse_module()
    OPENGIDD = _gidd.Engine(
        config.get("opengidd"),
        dict(workflow.config_settings.config),
        list(dict.fromkeys(workflow.configfiles)),
        workflow.main_snakefile,
        workflow.is_main_process,
    )
OPENGIDD.cores = min(workflow.resource_settings.cores or 16, 16)

if os.name == "posix":  # Snakemake gives a cluster this path unquoted, and it may hold spaces
    sys.executable = shlex.quote(sys.executable)

# Snakemake writes these into each job's script, so they reach a cluster that exports nothing.
workflow.register_envvars(*OPENGIDD.job_variables)


def _gidd_start(log):
    if not workflow.touch:
        with _gidd.plain_errors():
            OPENGIDD.begin()
    if workflow.local_exec:  # each finished job leaves it a timer, which plans all waiting jobs
        workflow.scheduler.job_rate_limiter = None


def _gidd_onstart(handler, register=workflow.onstart):
    """A user's own `onstart` would replace ours."""
    register(lambda log: (_gidd_start(log), handler(log)))


workflow.onstart = _gidd_onstart
workflow.onstart(lambda log: None)


onsuccess:
    OPENGIDD.show_summary()
