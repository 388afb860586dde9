"""Snakemake's process, which is started before its work is known."""

import subprocess
import sys

import psutil
import pytest

import opengidd
from opengidd.core.errors import InputError
from opengidd.files.project import PROJECT
from opengidd.pipeline.standby import standing_by


def test_it_works_in_the_folder_and_with_the_variables_that_it_is_given_later(tmp_path):
    folder = tmp_path / "l'été"
    folder.mkdir()
    (folder / "Snakefile").write_text("import os\nprint('found', os.environ['LATER'])\n")
    with standing_by(submitting=True) as start:
        process = start(folder, ["--list-rules"], {"LATER": "né\nlà"})
        assert "found né\nlà" in process.stdout.read() and process.wait() == 0


def test_a_run_that_cannot_be_planned_leaves_no_process_and_says_one_thing(tmp_path, capfd):
    before = set(psutil.Process().children(recursive=True))
    with pytest.raises(InputError, match="poverty_lines"):
        opengidd.run({"poverty_lines": "many"}, results=tmp_path)
    assert set(psutil.Process().children(recursive=True)) <= before
    assert capfd.readouterr() == ("", "")


def test_it_ends_quietly_if_the_command_is_killed_first():
    script = PROJECT / "scripts" / "run_snakemake.py"
    done = subprocess.run([sys.executable, script], input=b"", capture_output=True, check=True)
    assert done.stdout + done.stderr == b""


def test_with_its_own_options_it_hears_the_terminal_as_its_debugger_must(tmp_path):
    (tmp_path / "Snakefile").write_text("import sys\nprint('heard', sys.stdin.readline())\n")
    program = (
        "from opengidd.pipeline.standby import standing_by\n"
        "with standing_by(shown=True) as start: start('.', ['--list-rules'], {}).wait()"
    )
    heard = subprocess.check_output([sys.executable, "-c", program], input=b"yes\n", cwd=tmp_path)
    assert b"heard yes" in heard
