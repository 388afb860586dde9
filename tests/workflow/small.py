"""A small project, and how to run it."""

import os

import pandas as pd
import yaml
from tests.support import assert_clean_failure, opengidd

from opengidd import open_cube

SMALL = {
    "surveys": {c: {"file": f"resources/surveys/{c.lower()}.dta"} for c in ("XAB", "XAE")},
    "scenarios": {},
    "years": {"base": 2020, "output": 2023},
    "strata": None,
    "climate": None,
}


class Project:
    def __init__(self, folder):
        self.folder, self.results = folder, folder / "out"
        self.command = ["run", "config.yaml", "--results", "out"]

    def configure(self, **keys):
        path = self.folder / "config.yaml"
        path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | keys, sort_keys=False))

    def edit_survey(self, change):
        path = self.folder / "resources" / "surveys" / "xab.dta"
        change(pd.read_stata(path)).to_stata(path, write_index=False)
        os.utime(path, (0, 0))  # new content, but an older date

    def run(self, *options, **how):
        return opengidd(*self.command, *options, cwd=self.folder, **how)

    def progress(self, *options):
        result = self.run(*options)
        assert result.returncode == 0, result.stderr
        return result.stderr

    def cube(self):
        with open_cube(self.results) as cube:
            return cube.load()

    def table(self, name):
        return pd.read_csv(self.results / "tables" / f"{name}.csv")

    def fails(self, *words, **how):
        before = (self.results / "cube.nc").read_bytes()
        result = self.run(**how)
        assert_clean_failure(result, *words)
        assert (self.results / "cube.nc").read_bytes() == before
        return result.stderr
