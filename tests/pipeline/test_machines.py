"""Faults of Dask and of queues, and those of Windows that can be imitated."""

import errno
import os
import re
import signal
import struct
import subprocess
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest
from tests.support import COMMAND, ROOT, opengidd

from opengidd import OpenGIDDError
from opengidd.config.dask import DaskSettings
from opengidd.files import storage
from opengidd.pipeline import fan_out, locks
from opengidd.pipeline.failures import explain_failure


def test_the_last_dask_worker_dies(tmp_path):
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, **local) as cluster, Client(cluster) as client:
        command = [COMMAND.with_name("dask"), "worker", cluster.scheduler_address, "--no-nanny"]
        command += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
        with subprocess.Popen(command, cwd=tmp_path) as worker:
            try:
                client.wait_for_workers(1, timeout=60)
                pool = fan_out.Workers(
                    1, DaskSettings(scheduler=cluster.scheduler_address, timeout=2)
                )
                with pytest.raises(OpenGIDDError, match="last Dask worker died.*time limit"):
                    pool.run([partial(os.kill, worker.pid, signal.SIGKILL)])
            finally:
                worker.kill()


@pytest.mark.parametrize(
    ("logged", "message"),
    [
        ("error: Detected 1 oom_kill event in StepId=7.batch.", "Memory ran out.*solve scenario"),
        ("*** JOB 7 ON a CANCELLED AT 12:00 DUE TO TIME LIMIT ***", "time limit.*runtime"),
        ("PermissionError: [WinError 32] The process cannot access the file", "Excel"),
    ],
)
def test_a_cause_is_found_in_a_jobs_log(tmp_path, logged, message):
    (tmp_path / "logs").mkdir()
    (tmp_path / "logs" / "slurm-7.log").write_text(logged)
    output = ["Submitted job 3 with external jobid '7'.", "Error in rule solve_scenario:"]
    assert re.search(message, explain_failure(output, tmp_path / "logs" / "snakemake.log"))


def test_workers_that_are_spawned_not_forked(monkeypatch):
    monkeypatch.setattr(fan_out, "sys", SimpleNamespace(platform="win32"))
    assert fan_out.Workers(2).map(list, [3, 1, 2]) == [3, 1, 2]


def test_jobs_are_quoted_for_cmd_exe():
    from snakemake.utils import cmd_exe_quote, format

    python = r"C:\Users\Ana Diaz\.venv\Scripts\python.exe"
    rules = (ROOT / "workflow" / "rules" / "stages.smk").read_text()
    assert " run:" not in rules  # for which Snakemake would start Python by an unquoted path
    names = {
        "OPENGIDD": SimpleNamespace(python=python, script="a b"),
        "output": ["a b"],
        "threads": 1,
    }
    for command in re.findall(r'shell:\s+"(.*)"', rules):
        line = format(command, quote_func=cmd_exe_quote, **names)
        assert line.startswith(f'"{python}" "a b"') and "'" not in line


@pytest.mark.skipif(sys.platform != "linux", reason="imitates Windows with Linux's locks")
def test_windows_locks(tmp_path, monkeypatch):
    import fcntl

    def locking(file, _, size):
        """As on Windows, the lock is on bytes from the position, and belongs to the open file."""
        region = struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_CUR, 0, size, 0)
        try:
            fcntl.fcntl(file, fcntl.F_OFD_SETLK, region)
        except BlockingIOError:
            raise PermissionError(errno.EACCES, "Permission denied") from None

    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr(locks, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(locks, "_PATIENCE", 0)
    with locks.lock_run(tmp_path), pytest.raises(OpenGIDDError, match="in use by another run"):
        locks.lock_run(tmp_path)
    with (tmp_path / "work" / "jobs.lock").open("a+") as run, locks.lock_job(tmp_path):
        monkeypatch.setattr(os, "getpid", lambda: 4)
        with locks.lock_job(tmp_path):
            assert not locks._try(run, exclusive=True)
    locks.lock_run(tmp_path).close()


def test_a_file_that_is_held_open(tmp_path, monkeypatch):
    path, replace, refusals = tmp_path / "world.csv", Path.replace, [1, 1]

    def held(draft, target):
        if refusals and refusals.pop():
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(storage, "time", SimpleNamespace(sleep=lambda _: None))
    storage.write_text("first", path)
    assert not storage.is_held(path)
    refusals += [1] * 10
    assert storage.is_held(path)
    with pytest.raises(OpenGIDDError, match="world.csv.*Excel"):
        storage.write_text("second", path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["first"]


def test_a_console_that_lacks_a_letter(tmp_path):
    result = opengidd("init", tmp_path / "Việt", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert result.returncode == 0 and "Vi\\u1ec7t" in result.stdout
