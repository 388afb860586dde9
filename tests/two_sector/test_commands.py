import pandas as pd
import pytest
from tests.support import ROOT, opengidd

from opengidd.config.plan import prepare_run
from opengidd.core.errors import InputError
from opengidd.pipeline.check import check_inputs
from opengidd.pipeline.planning import Run

CONFIG = ROOT / "config" / "two_sector.yaml"


def test_the_shipped_config_runs(tmp_path):
    result = opengidd("run", CONFIG, "--cores", 1, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert "dutch_disease" in result.stdout
    economy = pd.read_csv(tmp_path / "results" / "two_sector" / "tables" / "economy.csv")
    dutch = economy.query("experiment == 'dutch_disease'").set_index(["variable", "account"])
    assert dutch.loc[("output", "export"), "percent_of_base"] == pytest.approx(78.63, abs=0.005)
    assert dutch.loc[("price", "domestic"), "value"] == pytest.approx(1.036, abs=0.0005)


def test_a_users_sam_is_found_checked_and_fingerprinted(tmp_path):
    shipped = prepare_run(CONFIG)
    config, sam = tmp_path / "my.yaml", tmp_path / "my.csv"
    config.write_text(CONFIG.read_text().replace(shipped.config.sam, "my.csv"))
    with pytest.raises(InputError, match="two_sector.sam: my.csv"):
        check_inputs(config, None)
    sam.write_text(shipped.sam.read_text())
    assert "no problem found" in check_inputs(config, None)
    before = Run(prepare_run(config, results=tmp_path)).graph["solve_two_sector"].file
    sam.write_text(sam.read_text().replace("73", "74"))
    assert Run(prepare_run(config, results=tmp_path)).graph["solve_two_sector"].file != before
    with pytest.raises(InputError, match="my.csv: the matrix does not balance"):
        check_inputs(config, None)
