"""`opengidd solve` on the GTAP samples, against RunGTAP's solutions."""

import numpy as np
import pandas as pd
import pytest
import yaml
from tests.support import opengidd, solve

from opengidd.accounts.read import read_gtap
from opengidd.cge.settings import SolverSettings
from opengidd.cge.solver import Solver
from opengidd.files.har import Header, read_har, write_har

SAMPLES = ["v9_10regions", "v8_2regions", "v7_10regions_classic", "v6_16regions_water"]
FREE = {"v9_10regions": "NAmerica", "v8_2regions": "ROW"}


def compare(folder, solution, free, scratch):
    fixed = [region for region in read_gtap(folder).regions if region != free]
    shock = {
        "model": "gtap",
        "closure": {"investment": "equal_returns", "fixed_trade_balance": fixed},
        "shocks": [{"variable": "import_tariff", "scale_power": 1.10}],
    }
    (scratch / "s.yaml").write_text(yaml.safe_dump(shock))
    result = opengidd("solve", folder, scratch / "s.yaml", "--out", scratch / "o.csv")
    assert result.returncode == 0, result.stderr
    theirs, ours = (
        pd.read_csv(path, keep_default_na=False, index_col=["variable", "index"])["value"]
        for path in (solution, scratch / "o.csv")
    )
    ours = ours.loc[theirs.index]
    dollars = theirs.index.isin(["EV", "WEV", "del_tbal"], level="variable")
    np.testing.assert_allclose(ours[~dollars], theirs[~dollars], atol=0.001, rtol=0)
    np.testing.assert_allclose(ours[dollars], theirs[dollars], rtol=0.001)


@pytest.mark.parametrize("sample", FREE)
def test_every_variable_agrees(data, sample, tmp_path):
    folder = data / "gtap" / sample
    compare(folder, folder / "gempack_tariffs_up_10.csv", FREE[sample], tmp_path)


def test_the_classic_layout_gives_the_same_answers(data, tmp_path):
    """The two-region sample is rewritten, header by header, as the classic model stores it."""
    source = data / "gtap" / "v8_2regions"
    flows, sets, parameters = (
        read_har(source / n) for n in ("basedata.har", "sets.har", "default.prm")
    )

    def with_cgds(header, column):
        first, (_, activities), last = header.sets
        values = np.concatenate([header.values, column[:, None]], axis=1)
        return Header(values, "", (first, ("PROD_COMM", (*activities, "CGDS")), last))

    def for_all_regions(name, *extra):
        (set_name, elements), _ = parameters[name].sets
        values = np.append(parameters[name].values[:, 0], extra)
        return Header(values, "", ((set_name, elements + ("CGDS",) * len(extra)),))

    renamed = {"VXMD": "VXSB", "VXWD": "VFOB", "VIWS": "VCIF", "VIMS": "VMSB"}
    renamed |= {name: name for name in ("VTWR", "VST", "SAVE", "VDEP", "VKB")}
    classic = {old: flows[new] for old, new in renamed.items()}
    for old, new in (
        ("VD{}M", "VD{}B"),
        ("VD{}A", "VD{}P"),
        ("VI{}M", "VM{}B"),
        ("VI{}A", "VM{}P"),
    ):
        classic |= {old.format(user): flows[new.format(user)] for user in "PG"}
        classic[old.format("F")] = with_cgds(flows[new.format("F")], flows[new.format("I")].values)
    earned = flows["EVOS"]
    classic["EVOA"] = Header(earned.values.sum(1), "", earned.sets[::2])
    classic["VFM"] = with_cgds(flows["EVFB"], 0 * classic["EVOA"].values)
    classic["EVFA"] = with_cgds(flows["EVFP"], 0 * classic["EVOA"].values)
    write_har(classic, tmp_path / "GSDDAT.HAR")
    names = {"H1": "REG", "H2": "COMM", "H6": "ENDW", "MARG": "MARG"}
    write_har({old: sets[new] for old, new in names.items()}, tmp_path / "gsdset.har")
    write_har(
        {name: parameters[name] for name in ("SUBP", "INCP", "RFLX", "ESBD", "ESBM")}
        | {"ESBT": for_all_regions("ESBT", 0), "ESBV": for_all_regions("ESBV", 0)}
        | {"ETRE": for_all_regions("ETRE"), "SLUG": Header(np.zeros((3, 1), int))},
        tmp_path / "gsdpar.har",
    )
    compare(tmp_path, source / "gempack_tariffs_up_10.csv", "ROW", tmp_path)


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("preset", ["gtap", "linkage"])
def test_every_sample_replicates_and_solves_world_free_trade(data, sample, preset):
    shocks = [{"variable": tax, "scale_rate": 0} for tax in ("import_tariff", "export_tax")]
    model, state, values = solve(read_gtap(data / "gtap" / sample), shocks, model=preset)
    assert np.abs(Solver(model, SolverSettings()).benchmark().residuals).max() < 1e-12
    np.testing.assert_allclose(state.trade.cif_per_basic, 1)
    np.testing.assert_allclose(state.trade.fob_per_basic, 1)
    assert values["WEV"] > 0 and abs(values["walraslack"]) < 1e-6


@pytest.mark.parametrize("sample", SAMPLES[2:])
def test_classic_output_taxes_are_those_that_the_files_record(data, sample):
    (path,) = (p for p in (data / "gtap" / sample).iterdir() if p.name.lower() == "basedata.har")
    database = read_gtap(path.parent)
    subsidy = (database.make_supplied - database.make_basic).sum(2)
    assert (np.abs(subsidy - read_har(path)["OSEP"].values.T) <= 1e-4 * database.sales + 0.1).all()
