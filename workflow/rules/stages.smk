# A rule for each stage. Its jobs, one for each survey or scenario, differ in the wildcard `key`.
#
# Snakemake misses changed settings, changed library code and a file replaced by an older one. So
# each result is named by a fingerprint of all three, and a change shows as a missing file.

from functools import partial

from opengidd.pipeline.jobs import CHECKED


def _gidd_inputs(stage, wildcards):
    """A finished job ignores the dates of its inputs, so that only fingerprints decide."""
    job = OPENGIDD.job(stage, wildcards.get("key"))
    files = OPENGIDD.inputs(job)
    return files if job.name in OPENGIDD.stale else [ancient(file) for file in files]


def _gidd_priority(stage, wildcards):
    return OPENGIDD.priority(OPENGIDD.job(stage, wildcards.get("key")))


for _gidd_job in OPENGIDD.patterns():

    rule:
        name:
            _gidd_job.stage
        input:
            partial(_gidd_inputs, _gidd_job.stage),
        output:
            _gidd_job.file,
            OPENGIDD.declared(_gidd_job),
            [update(CHECKED)] if _gidd_job.checks else [],
        log:
            _gidd_job.log,
        priority: partial(_gidd_priority, _gidd_job.stage)
        threads: OPENGIDD.threads(_gidd_job)
        shell:
            "{OPENGIDD.python:q} {OPENGIDD.script:q} {threads} {output[0]:q}"

    workflow.get_rule(_gidd_job.stage).docstring = _gidd_job.about
