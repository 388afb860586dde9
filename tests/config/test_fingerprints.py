import os
import subprocess
import sys

import pytest
from tests.support import ROOT

from opengidd.config import fingerprints
from opengidd.config.fingerprints import FileDigests, script_files
from opengidd.files.project import LIBRARY


def test_a_remembered_digest_is_dropped_when_an_older_file_replaces_it(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprints, "_SETTLED", -1)
    path = tmp_path / "survey"
    path.write_text("old")
    digests, status = FileDigests(tmp_path), path.stat()
    first = digests(path)
    digests.save()
    while path.stat().st_ctime_ns == status.st_ctime_ns:
        path.write_text("new")
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert FileDigests(tmp_path)(path) != first


@pytest.mark.parametrize(
    ("script", "needs", "ignores"),
    [
        ("harmonise_survey", "survey/gmd.py", "cge/solver.py"),
        ("solve_scenario", "cge/solver.py", "survey/gmd.py"),
        ("prepare_preferences", "demand/estimate.py", "cge/solver.py"),  # imported in a function
        ("prepare_economy", "sources/national.py", "cube/layout.py"),  # by `from a import b`
    ],
)
def test_a_script_depends_on_the_code_that_it_imports(script, needs, ignores):
    files = script_files(script)
    assert LIBRARY / needs in files and LIBRARY / ignores not in files


def test_nothing_that_python_loads_is_missed():
    code = (
        "import runpy, sys; runpy.run_path(sys.argv[1]);"
        "print(*(m.__file__ for n, m in sys.modules.items() if 'opengidd.' in n), sep='\\n')"
    )
    script = ROOT / "scripts" / "simulate_scenario.py"
    loaded = subprocess.check_output([sys.executable, "-c", code, script], text=True).splitlines()
    modules = {path for path in loaded if not path.endswith("__init__.py")}
    assert len(modules) > 20 and modules <= set(map(str, script_files(script.stem)))
