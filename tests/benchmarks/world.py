"""Time whole runs on many generated surveys.

python -m tests.benchmarks.world FOLDER [--surveys 120] [--households 25000] [--one-core]
"""

import argparse
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import patch

import pandas as pd
import yaml
from tests.support import assert_same_data, opengidd

from opengidd import open_cube
from opengidd.example import countries
from opengidd.example.settings import ExampleSettings
from opengidd.example.world import write_world
from opengidd.files.project import EXAMPLE_CONFIG


def write_project(folder, surveys, households):
    settings = ExampleSettings(countries=surveys, households=households)
    kinds = {"deciles": "income", "mapped": "heads"}  # a harmonised survey for every country
    surveyed = [(*rest, kinds.get(kind, kind)) for *rest, kind in countries._DOZEN]
    with patch.object(countries, "_DOZEN", surveyed):
        write_world(settings, folder)
    config = yaml.safe_load(EXAMPLE_CONFIG.read_text())
    files = sorted((folder / "resources" / "surveys").iterdir())
    config["surveys"] = {path.stem.upper(): {"file": str(path)} for path in files}
    config["years"]["output"] = [2020, 2022, *range(2025, 2051, 5)]
    del config["example"], config["strata"]
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))


def timed(title, folder, cores):
    start = time.perf_counter()
    results = folder / f"on_{cores}"
    result = opengidd("run", folder / "config.yaml", "--results", results, "--cores", cores)
    seconds = time.perf_counter() - start
    assert result.returncode == 0, result.stderr
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    read = result.stderr.count("Reading the survey")
    print(
        f"{title}: {seconds:.1f} s, {read} surveys read; largest process {memory:.2f} GB",
        flush=True,
    )
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--surveys", type=int, default=120)
    parser.add_argument("--households", type=int, default=25_000)
    parser.add_argument("--one-core", action="store_true", help="also run from nothing on one core")
    given = parser.parse_args()
    folder = given.folder.absolute()
    if not (folder / "config.yaml").exists():
        write_project(folder, given.surveys, given.households)
    for cores in (1, 2):
        shutil.rmtree(folder / f"on_{cores}", ignore_errors=True)

    cold = timed("Cold, 2 cores", folder, 2)
    timed("Nothing changed", folder, 2)
    start = time.perf_counter()
    config = ["--configfile", folder / "config.yaml", "--config", f"results={folder / 'on_2'}"]
    subprocess.run(
        [sys.executable, "-m", "snakemake", "-c2", *config], capture_output=True, check=True
    )
    print(f"Nothing changed, plain snakemake: {time.perf_counter() - start:.1f} s", flush=True)

    survey = folder / "resources" / "surveys" / "xab.dta"
    table = pd.read_stata(survey)
    table[table["hhid"] != table["hhid"].min()].to_stata(survey, write_index=False, version=118)
    print(f"  {timed('One survey changed', folder, 2) / cold:.0%} of the cold run", flush=True)
    if given.one_core:
        print(f"  {timed('Cold, 1 core', folder, 1) / cold:.2f} times as long as on 2")
        assert_same_data(open_cube(folder / "on_1"), open_cube(folder / "on_2"))
        print("Its cube is identical to that of the rerun on 2 cores.")


if __name__ == "__main__":
    main()
