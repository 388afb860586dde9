"""The profile's commands, against programs that answer as SLURM does at real sites."""

import os
import subprocess

import pytest
import yaml
from tests.support import ROOT

PROFILE = yaml.safe_load((ROOT / "workflow/profiles/slurm/config.yaml").read_text())
WARNING = "echo 'squeue: warning: the site is being upgraded' >&2; echo 'Welcome to the cluster'"


@pytest.fixture
def ask(tmp_path):
    def answer(command, program, script, **variables):
        (tmp_path / program).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / program).chmod(0o755)
        environment = os.environ | variables | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
        done = subprocess.run(command, shell=True, env=environment, capture_output=True, text=True)
        return done.stdout.strip() if done.returncode == 0 else "error"

    return answer


@pytest.mark.parametrize(
    ("squeue", "status"),
    [
        (f"{WARNING}; echo COMPLETED", "success"),
        (f"echo 'CANCELLED by 0'; {WARNING}", "failed"),
        (f"{WARNING}; echo PENDING", "running"),
        ('[ -n "$SQUEUE_PARTITION" ] || echo RUNNING', "running"),
        ('[ -n "$SQUEUE_PARTITION" ] || echo OUT_OF_MEMORY', "failed"),
        ("echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1", "success"),
        ("exit 0", "success"),
        ("echo 'slurm_load_jobs error: Unable to contact slurm controller' >&2; exit 1", "running"),
    ],
)
def test_a_jobs_status(ask, squeue, status):
    command = f"{PROFILE['cluster-generic-status-cmd']} '17'"
    assert ask(command, "squeue", squeue, SQUEUE_PARTITION="another") == status


@pytest.mark.parametrize(
    ("sbatch", "job"),
    [("echo 17", "17"), ("echo 'A notice'; echo '17;north'", "17"), ("exit 1", "error")],
)
def test_a_submission_gives_an_id_that_scancel_takes(ask, sbatch, job):
    assert ask(f"{PROFILE['cluster-generic-submit-cmd']} job.sh", "sbatch", sbatch) == job
