"""A job shares its stream with Snakemake, which ends each of its lines by a second write."""

import os
import sys

import pytest

from opengidd.core.errors import InputError
from opengidd.pipeline.failures import explain_failure
from opengidd.pipeline.messages import PROGRESS, reporting


def test_what_a_job_says_in_the_middle_of_another_line_is_understood(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit), reporting("job.log") as say:
        os.write(sys.stderr.fileno(), b"Finished jobid: 1")
        say("Reading")
        os.write(sys.stderr.fileno(), b"Finished jobid: 2")
        raise InputError("The fault.\nThe remedy.")
    lines = capfd.readouterr().err.splitlines()
    assert f"{PROGRESS}Reading" in lines
    assert explain_failure(lines, tmp_path / "logs" / "snakemake.log") == "The fault.\nThe remedy."
