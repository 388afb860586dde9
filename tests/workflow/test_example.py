import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from functools import partial

import pytest
import yaml
from tests.support import COMMAND, ROOT, assert_same_data, lacking, opengidd
from tests.workflow.cube_checks import check_results
from tests.workflow.report_checks import check_docs_examples, check_report
from tests.workflow.strata_checks import check_strata

from opengidd import open_cube
from opengidd.config.dask import DaskSettings
from opengidd.files.project import EXAMPLE_CONFIG
from opengidd.pipeline.fan_out import Workers

DAEMONS = ("slurmctld", "slurmd", "munged", "sbatch")


def install_wheel(folder):
    """Build a wheel, and install it in an environment that borrows only our dependencies."""
    pip, offline = [sys.executable, "-m", "pip", "-q"], ["--no-index", "--no-deps"]
    python = folder / "bin" / "python"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    subprocess.run(
        [*pip, "wheel", *offline, "--no-build-isolation", "-w", folder, ROOT], check=True
    )
    subprocess.run(
        [*pip, "--python", python, "install", *offline, *folder.glob("*.whl")], check=True
    )
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    where = [python, "-c", "from opengidd.files.project import PROJECT; print(PROJECT)"]
    assert subprocess.check_output(where, text=True).startswith(str(packages))
    return python.with_name("opengidd")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The example, run by an installed wheel from an empty folder. Both paths have spaces."""
    folder = tmp_path_factory.mktemp("a folder")
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        command = install_wheel(tmp_path_factory.mktemp("an environment"))
        result = opengidd("run", "--cores", 2, command=command, cwd=folder)
    assert result.returncode == 0, result.stderr
    return folder / "results" / "example", result


def test_the_example(run):
    results, output = run
    cube = check_results(results, pass_through=1.0)
    assert list(cube["scenario"]) == ["baseline", "free_trade", "climate"]
    assert (cube.sizes["country"], (cube["evidence"] == "survey").sum()) == (12, 7)
    assert (cube["mean_welfare"][1, -1] != cube["mean_welfare"][0, -1]).all()
    check_strata(results)
    check_report(results)
    check_docs_examples(results)
    assert "FICTIONAL" in output.stdout and str(results / "cube.nc") in output.stdout
    assert "Solving baseline: 2040" in output.stderr


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    if not all(shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") for name in DAEMONS):
        lacking("needs Debian's slurmctld, slurmd, slurm-client and munge")
    script, folder = ROOT / "tests" / "workflow" / "slurm.sh", tmp_path_factory.mktemp("slurm")
    subprocess.run([script, "start", folder], check=True)
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
            yield
    finally:
        subprocess.run([script, "stop", folder], check=True)


def queue(states="all"):
    command = ["squeue", "-h", "-p", "all", "-t", states, "-o", "%i %T"]
    listed = subprocess.check_output(command, text=True)
    return dict(map(str.split, listed.splitlines()))


def test_slurm_cancels_on_ctrl_c_and_then_gives_the_same_cube(run, slurm, tmp_path, monkeypatch):
    profile = yaml.safe_load((ROOT / "workflow/profiles/slurm/config.yaml").read_text())
    assert profile["seconds-between-status-checks"] >= 10
    profile["seconds-between-status-checks"] = 1
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(profile))
    # As at several large sites, jobs get none of the environment. They must keep to this config.
    # Only a machine's choice of OpenBLAS routines goes along, as it decides the last digits.
    routines = [name for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE") if name in os.environ]
    monkeypatch.setenv("SBATCH_EXPORT", ",".join(routines) or "NONE")
    monkeypatch.setenv("SQUEUE_PARTITION", "another")
    (tmp_path / "own.yaml").write_text(f"extends: {EXAMPLE_CONFIG}\nscenarios: {{climate: false}}")
    command = ["run", tmp_path / "own.yaml", "--profile", tmp_path, "--results", tmp_path / "o'ut"]

    with subprocess.Popen(
        [COMMAND, *command], stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        while len(queue("PENDING,RUNNING")) < 2:  # so others are being submitted just now
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    before = queue()
    assert process.returncode != 0 and not queue("PENDING,RUNNING")

    result = opengidd(*command)
    assert result.returncode == 0, result.stderr
    states = [state for job, state in queue().items() if job not in before]
    assert "CANCELLED" in [queue()[job] for job in before]
    assert set(states) == {"COMPLETED"} and len(states) > 10
    assert_same_data(open_cube(tmp_path / "o'ut"), open_cube(run[0]).isel(scenario=[0, 1]))


def test_dask_jobqueue_runs_tasks_in_slurm_jobs(slurm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "dashboard": False}
    options = {"memory": "1GB", "scheduler_options": local, "nanny": False}
    options["worker_extra_args"] = ["--host", "127.0.0.1", "--no-dashboard"]
    settings = DaskSettings(scheduler="jobqueue", workers=1, queue_options=options)
    jobs = Workers(1, settings).run([partial(os.getenv, "SLURM_JOB_ID", "")] * 3)
    assert all(job.isdigit() for job in jobs)
