import shutil
from dataclasses import fields, replace

import numpy as np
import pytest

from opengidd.accounts.goods import consumer_goods
from opengidd.accounts.load import place_accounts
from opengidd.accounts.read import read_gtap, reference_year
from opengidd.accounts.settings import AccountsSettings
from opengidd.accounts.write import write_gtap
from opengidd.core.errors import InputError
from opengidd.files.har import Header, read_har, write_har


@pytest.fixture
def folder(project, tmp_path):
    return shutil.copytree(project.parent / "resources" / "gtap", tmp_path / "gtap")


def edit(path, change):
    headers = read_har(path)
    change(headers)
    write_har(headers, path)


def assert_same(first, second, rtol=2e-6):
    for field in fields(first):
        a, b = getattr(first, field.name), getattr(second, field.name)
        if field.name == "elasticities":
            assert_same(a, b)
        elif isinstance(a, np.ndarray):
            np.testing.assert_allclose(a, b, rtol=10 * rtol if field.name == "saving" else rtol)
        elif field.name != "source":
            assert a == b


def test_a_written_database_reads_back(world, tmp_path):
    write_gtap(world.accounts.data, tmp_path)
    assert_same(read_gtap(tmp_path), world.accounts.data)


def test_headers_are_aligned_by_their_labels(folder):
    expected = read_gtap(folder)

    def reverse(headers):
        header = headers["VDPP"]
        (name, labels), regions = header.sets
        headers["VDPP"] = replace(
            header, values=header.values[::-1], sets=((name, labels[::-1]), regions)
        )

    edit(folder / "basedata.har", reverse)
    assert_same(read_gtap(folder), expected)


@pytest.mark.parametrize(
    ("header", "factor", "message"),
    [
        ("VDFB", 1.2, "does not balance. For XAA, Farming: output"),
        ("EVFP", 1.2, "does not balance. For XAA, Farming: revenue"),
        ("SAVE", 1.2, "does not balance. For XAA: income"),
        ("VST", 1.2, "does not balance. For Services: margins supplied"),
        ("VDFB", -1, r"header VDFB \(Farming, Farming, XAA\)"),
        ("VDFB", np.nan, r"header VDFB \(Farming, Farming, XAA\): nan"),
    ],
)
def test_a_wrong_cell_is_named(folder, header, factor, message):
    def spoil(headers):
        headers[header].values[(0,) * headers[header].values.ndim] *= factor

    edit(folder / "basedata.har", spoil)
    with pytest.raises(InputError, match=f"basedata.har.*{message}"):
        read_gtap(folder)


def test_a_missing_header_or_file_is_named(folder):
    edit(folder / "default.prm", lambda headers: headers.pop("ESBM"))
    with pytest.raises(InputError, match="default.prm: header ESBM is missing"):
        read_gtap(folder)
    (folder / "sets.har").unlink()
    with pytest.raises(InputError, match="no sets file"):
        read_gtap(folder)


def test_countries_are_placed_in_gtap_9s_regions(real):
    region = real.paths.members["region"]
    assert region[["MEX", "VNM", "CHL", "COD", "UZB", "NAM"]].tolist() == [
        *("NAmerica", "SEAsia", "LatinAmer", "SSA", "RestofWorld", "SSA")
    ]
    # GTAP's own head counts are of an earlier vintage, but misplaced countries would show.
    np.testing.assert_allclose(
        real.paths.population[0] / 1e6, real.accounts.data.population, rtol=0.05
    )


@pytest.mark.parametrize(
    ("release", "year"),
    [
        ("v11.1 Y2017 Jan_2025", 2017),
        ("R9.0A_2011_Apr2016", 2011),
        ("R10A_2014_July_2019", 2014),
        ("v12 2026-02-03 y2023", 2023),
        ("v11 March 3, 2023 Y2004", 2004),
        ("R7.1_17May2010", None),
        ("R6.0_final_release_22Dec04", None),
    ],
)
def test_the_year_is_never_the_date_of_release(release, year):
    assert reference_year(release) == year


def test_a_key_overrides_the_year(folder, generated):
    edit(folder / "basedata.har", lambda h: h.update(DREL=Header(np.array(["v11", "Y2017"]))))
    with pytest.raises(InputError, match="is of 2017.*accounts.year"):
        place_accounts(read_gtap(folder), AccountsSettings(gtap=""), generated.economy, 2020)
    settings = AccountsSettings(gtap="", year=2020)
    assert place_accounts(read_gtap(folder), settings, generated.economy, 2020).data.year == 2020


def test_goods_follow_the_original_commodities_and_else_their_names(real):
    data, farm = real.accounts.data, real.accounts.roles.farm
    usual = dict(zip(data.commodities, real.accounts.roles.goods, strict=True))
    assert [usual[f"c_{name}"] for name in ("Crops", "Extraction", "Util_Cons")] == [0, 1, 2]

    def goods(new, mapped):
        names = {name: new.get(name, name) for name in data.commodities}
        held = {code: names[name] for code, name in data.original_commodities.items() if mapped}
        renamed = replace(data, commodities=tuple(names.values()), original_commodities=held)
        return list(consumer_goods(renamed, farm, None, None))

    misleading = {"c_ProcFood": "Sector4", "c_TextWapp": "Dairy", "c_OthService": "Rest"}
    assert goods(misleading, True) == list(usual.values())
    for name in ("VegOilFat", "BevTobacco"):
        assert goods({"c_ProcFood": name}, False) == list(usual.values())
