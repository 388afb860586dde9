"""One mapping for many files, on generated files in the layout of EHCVM."""

import numpy as np
import pandas as pd
import pytest
from tests.micro.test_simulation import NOW, THEN
from tests.support import make_plan, simulate_survey

from opengidd.core.errors import InputError
from opengidd.micro.prepare import prepare
from opengidd.micro.settings import Assignment, Reweighting
from opengidd.survey.load import load_survey

MAPPING = "surveys/ehcvm.yaml"


def ehcvm(seed, country, year, n=3000):
    rng = np.random.default_rng(seed)
    size = 1 + rng.negative_binomial(3, 0.35, n)
    size[0] = 60
    school = rng.choice(range(1, 10), n, p=[0.6, 0.01, 0.17, 0.1, 0.01, 0.05, 0.01, 0.02, 0.03])
    active = rng.choice([1, 2, 3], n, p=[0.85, 0.03, 0.12])
    branch = np.where(rng.random(n) < 0.5, rng.integers(1, 3, n), rng.integers(3, 12, n))
    table = pd.DataFrame(
        {
            "country": country,
            "year": year,
            "grappe": np.arange(n) // 12,
            "menage": np.arange(n) % 12,
            "hhweight": rng.uniform(50, 500, n).astype("float32"),
            "hhsize": size,
            "milieu": rng.integers(1, 3, n),
            "dtot": size**0.6 * rng.lognormal(12.5 + 0.1 * school, 0.5),
            "hage": rng.integers(14, 95, n).astype(float),
            "hgender": 1 + (rng.random(n) < 0.15),
            "heduc": school.astype(float),
            "hactiv12m": active,
            "hbranch": np.where(active < 3, branch, np.nan),
        }
    )
    for first, name in enumerate(("hage", "heduc", "hbranch")):
        table.loc[first::500, name] = np.nan
    return table


def load(project, **surveys):
    plan = make_plan(project, overrides={"surveys": surveys, "strata": None})
    return [
        load_survey(country, plan.config.surveys[country], files.path, files.tables)
        for country, files in plan.surveys.items()
    ]


def entry(path, year=2021):
    return {"mapping": MAPPING, "year": year, "files": {"households": str(path)}}


def test_one_mapping_reads_each_countrys_file(project, generated, tmp_path):
    first, second = ehcvm(0, "XAA", 2018), ehcvm(1, "XAB", 2022)
    french = {"hactiv12m": {1: "Occupé", 3: "Non occupé"}, "heduc": {9: "Supérieur"}}
    first.to_stata(tmp_path / "a.dta", write_index=False, value_labels=french)  # in Latin-1
    second.rename(columns=str.upper).to_stata(
        tmp_path / "b.dta", write_index=False, version=118, value_labels={"HEDUC": {1: "Nenhum"}}
    )
    surveys = load(project, XAA=entry(tmp_path / "a.dta", 2018), XAB=entry(tmp_path / "b.dta"))
    assert [(each.country, each.year) for each in surveys] == [("XAA", 2018), ("XAB", 2021)]
    for survey, table in zip(surveys, (first, second), strict=True):
        homes, heads = survey.households, survey.persons
        np.testing.assert_allclose(homes["welfare"] * homes["size"], table["dtot"])
        assert heads["farm"].tolist() == (table["hbranch"] <= 2).tolist()
        assert heads["employed"].tolist() == (table["hactiv12m"] <= 2).tolist()
        assert (heads["education"] == 3).tolist() == (table["heduc"] >= 8).tolist()
        filled = [note.message.split("'")[1] for note in survey.notes if "filled" in note.message]
        assert filled == ["age", "education", "farm"]
        assert not any("Check the" in note.message for note in survey.notes)
        ready, *_ = prepare(survey, None, generated.demography, [2020, 2050], Reweighting())
        snapshots, _ = simulate_survey(ready, {2020: THEN, 2050: NOW}, 5.0, Assignment())
        assert snapshots[-1].steps["growth"].mean == pytest.approx(10)


def test_the_file_of_another_survey_is_noted(project, tmp_path):
    ehcvm(0, "TGO", 2018, 200).to_stata(tmp_path / "a.dta", write_index=False)
    (survey,) = load(project, XAA=entry(tmp_path / "a.dta"))
    notes = " ".join(note.message for note in survey.notes)
    assert "'country' is TGO" in notes
    assert "'year' is 2018" in notes


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"year": None}, "Add 'year' to surveys.XAA"),
        ({"files": {}}, "Add 'files: {households: PATH}' to surveys.XAA"),
        ({"files": {"household": "a.dta"}}, "no table 'household'.*Did you mean"),
        ({}, "surveys.XAA.files.households: absent.dta"),
        ({"mapping": None, "file": "a.dta"}, "'files' is for the tables of a 'mapping'"),
    ],
)
def test_what_the_config_must_add_is_named(project, change, message):
    with pytest.raises(InputError, match=message):
        load(project, XAA=entry("absent.dta") | change)
