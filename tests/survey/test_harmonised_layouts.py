"""The ways in which real harmonised files differ from the dictionary, on generated files."""

import numpy as np
import pandas as pd
import pytest
from tests.micro.test_simulation import NOW, THEN
from tests.support import simulate_survey

from opengidd.core.errors import InputError
from opengidd.micro.prepare import prepare
from opengidd.micro.settings import Assignment, Reweighting
from opengidd.survey.incomes import factor_incomes
from opengidd.survey.load import load_survey
from opengidd.survey.settings import SurveySettings

WORK = ["lstatus", "empstat", "industrycat10", "occup"]
LABELS = {
    "male": {0: "Female", 1: " Male"},
    "urban": {0: "0. Rural", 1: "1. Urban"},
    "lstatus": {1: "Employed", 2: "Unemployed", 3: "Non-LF"},
    "empstat": {1: "Paid Employee", 2: "Non-paid employee", 3: "Employer", 4: "SELF-EMPLOYED"},
    "relationharm": {1: "Head of household", 2: "Spouse", 3: "Children", 5: "Other relatives"},
    "educat7": {1: "No education", 3: "Primary complete", 5: "Secondary complete", 7: "University"},
}


@pytest.fixture(scope="module")
def table(project):
    whole = pd.read_stata(project.parent / "resources" / "surveys" / "xaa.dta")
    return whole[whole["hhid"] <= 800]


@pytest.fixture
def load(tmp_path):
    def read(table, name="s.dta"):
        path = tmp_path / name
        if path.suffix == ".dta":
            table.to_stata(path, write_index=False)
        else:
            table.to_csv(path, index=False)
        return load_survey("XAA", SurveySettings(file=name), path, {})

    return read


def notes(survey):
    return " ".join(note.message for note in survey.notes)


@pytest.mark.parametrize("empty_columns", [[], WORK])
def test_work_of_the_last_12_months(table, load, empty_columns):
    yearly = table.rename(columns={name: f"{name}_year" for name in WORK})
    survey = load(yearly.assign(**dict.fromkeys(empty_columns, np.nan)))
    pd.testing.assert_frame_equal(survey.persons, load(table).persons)
    assert "last 12 months" in notes(survey)


def test_con_educat5_and_wage_total(table, load):
    other = table.assign(welfaretype="CON", educat5=table["educat7"].map({1: 1, 3: 3, 5: 4, 7: 5}))
    survey = load(other.drop(columns="educat7").rename(columns={"laborincome": "wage_total"}))
    pd.testing.assert_frame_equal(survey.persons, load(table).persons)
    assert survey.welfare_type == "consumption"


@pytest.mark.parametrize("name", ["s.csv", "s.dta"])
def test_labels_are_read_as_their_codes(table, load, name):
    """Stata files get the labels under other codes, from 0 in alphabetical order."""
    words = {n: table[n].map(meanings).astype("category") for n, meanings in LABELS.items()}
    survey, coded = load(table.assign(**words), name), load(table, name)
    pd.testing.assert_frame_equal(survey.persons, coded.persons)
    pd.testing.assert_frame_equal(survey.households, coded.households)


def test_an_unknown_label_asks_for_codes(table, load):
    with pytest.raises(InputError, match="'lstatus', row 1: 'Not employed' .*nolabel"):
        load(table.assign(lstatus="Not employed"), "s.csv")
    words = table["lstatus"].map({1: "Employed", 3: "Idle"}).astype("category")
    with pytest.raises(InputError, match="'lstatus'.*no label 'Idle'"):
        load(table.assign(lstatus=words))


@pytest.mark.parametrize("kind", ["INC", "CONS"])
def test_zero_for_all_the_self_employed_means_not_asked(table, load, kind):
    wages = table["laborincome"].where(table["empstat"] == 1)
    zero, missing = (
        load(table.assign(laborincome=each, welfaretype=kind)) for each in (wages.fillna(0), wages)
    )
    sources = factor_incomes(zero, 0.5).sources
    pd.testing.assert_frame_equal(sources, factor_incomes(missing, 0.5).sources)
    assert sources["farm_unskilled"].sum() > 0
    assert "seems to hold only wages" in notes(zero)


def test_some_businesses_may_earn_nothing(table, load):
    earnings = table["laborincome"].mask((table["empstat"] == 4) & (table["hhid"] % 3 == 0), 0)
    survey = load(table.assign(laborincome=earnings))
    np.testing.assert_array_equal(survey.persons["earnings"], earnings)


@pytest.mark.parametrize("assignment", ["by_source", "wage_gaps"])
@pytest.mark.parametrize("absent", [True, False])
def test_no_labour_module_gives_distribution_and_demography(
    table, load, generated, assignment, absent
):
    empty = table.assign(**dict.fromkeys([*WORK, "laborincome"], np.nan))
    survey = load(empty.dropna(axis="columns", how="all") if absent else empty)
    assert "unclassified" in notes(survey)

    def project(survey):
        ready, *_ = prepare(survey, None, generated.demography, [2020, 2050], Reweighting())
        settings = Assignment(income_assignment=assignment)
        return simulate_survey(ready, {2020: THEN, 2050: NOW}, 5.0, settings)

    snapshots, checks = project(survey)
    aged = project(load(table))[0][-1].steps["demography"].gini()
    assert [step.gini() for step in snapshots[-1].steps.values()][1:] == pytest.approx(
        [aged] * (len(snapshots[-1].steps) - 1)
    )
    assert list(snapshots[-1].segments) == ["unclassified"]
    assert pd.DataFrame(checks).notna().all(axis=None)


@pytest.mark.parametrize(
    ("name", "code"), [("lstatus", 9), ("industrycat10", 111), ("occup", 2110)]
)
def test_a_workers_code_from_another_list_stops_the_run(table, load, name, code):
    other = table[name].astype(float).mask(table["lstatus"] == 1, code)
    with pytest.raises(InputError, match=f"'{name}', row .*: {code} is not a code"):
        load(table.assign(**{name: other}))


def test_the_industry_of_those_without_work_is_not_checked(table, load):
    coded = table["industrycat10"].where(table["lstatus"] == 1, 0)
    workers = load(table.assign(industrycat10=coded)).persons.query("employed")
    pd.testing.assert_frame_equal(workers, load(table).persons.query("employed"))
