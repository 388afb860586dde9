import numpy as np
import pandas as pd
import pytest
import yaml

from opengidd.core.errors import InputError
from opengidd.measures.distribution import Distribution
from opengidd.survey.load import load_survey
from opengidd.survey.settings import SurveySettings

HOMES = "hh,w,income\n01,10,600\n02,20,300\n"
PEOPLE = "hh,n,rel,age,school\n01,1,1,40,9\n01,2,2,38,16\n02,1,1,50,0\n02,2,9,20,3\n"
# Household 01 is that of Hertel's Table 4.
JOBS = (
    "hh,n,cash,cash_per,kind,kind_per\n01,1,150,m,15,m\n01,1,20,w,,\n01,2,15,w,5,f\n01,2,150,y,,\n"
)
PERIODS = {"month": "m", "week": "w", "two_weeks": "f", "year": "y"}


def load_mapped(folder, change=lambda mapping: None, **texts):
    def pay(table, column):
        period = {"column": f"{table}.{column}_per", "codes": PERIODS}
        return {"value": f"{table}.{column}", "period": period}

    files = {}
    for name, text in (
        {"homes": HOMES, "people": PEOPLE, "job1": JOBS, "job2": JOBS} | texts
    ).items():
        files[name] = folder / f"{name}.csv"
        files[name].write_text(text)
    mapping = {
        "country": "XAA",
        "year": 2020,
        "welfare_type": "income",
        "period": "month",
        "tables": {
            "homes": {"file": "homes.csv"},
            "people": {"file": "people.csv", "keep": "rel != 9"},
            "job1": {"file": "job1.csv", "keep": "not missing(kind)"},
            "job2": {"file": "job2.csv", "keep": "missing(kind)"},
        },
        "households": {"table": "homes", "key": "hh", "weight": "w", "welfare": "income"},
        "persons": {
            "table": "people",
            "key": "n",
            "join": [{"table": job, "by": ["hh", "n"]} for job in ("job1", "job2")],
            "head": "rel == 1",
            "age": "age",
            "education_years": "school",
            "employed": "not missing(job1.cash)",
            "farm": 0,
            "wage": [pay("job1", "cash"), pay("job1", "kind"), pay("job2", "cash")],
        },
    }
    change(mapping)
    (folder / "m.yaml").write_text(yaml.safe_dump(mapping))
    return load_survey("XAA", SurveySettings(mapping="m.yaml"), folder / "m.yaml", files)


def test_joins_filters_and_hertels_table_4(tmp_path):
    survey = load_mapped(tmp_path)
    assert survey.persons["wage"].fillna(0).tolist() == [3020, 1060, 0]
    assert survey.persons.groupby("household")["wage"].sum()[0] == 4080
    assert survey.persons["education"].tolist() == [2, 3, 0]
    assert survey.households[["size", "welfare"]].to_numpy().tolist() == [[2, 7200], [1, 3600]]
    assert any("left out 1 of 4 rows of people" in note.message for note in survey.notes)


@pytest.mark.parametrize(
    ("change", "texts", "message"),
    [
        (lambda m: m["households"].update(weight="wt"), {}, "households.weight: no column 'wt'"),
        (lambda m: m["households"].update(wieght=1), {}, "'wieght'. Did you mean 'weight'"),
        (lambda m: m["persons"].update(employed="cash > 0"), {}, "Write job1.cash or job2.cash"),
        (lambda m: m["persons"].update(head="rel"), {}, "persons.head, row 2: found 2"),
        (lambda m: m["tables"]["job1"].pop("keep"), {}, "job1.csv, row 2: the key hh, n = 01, 1"),
        (lambda m: None, {"homes": HOMES + "02,5,1\n"}, "homes.csv, row 3: the key hh = 02"),
        (lambda m: None, {"homes": HOMES.replace("\n0", "\n")}, "no row matches"),
        (lambda m: None, {"job1": JOBS.replace("15,w", "15,d")}, "code d .* is not listed"),
        (lambda m: None, {"homes": HOMES.replace("20", "-2")}, "row 2: 'weight' is -2"),
        (lambda m: None, {"homes": HOMES.replace("300", "")}, "1 of 2 households cannot be used"),
    ],
)
def test_faults_are_named(tmp_path, change, texts, message):
    with pytest.raises(InputError, match=message):
        load_mapped(tmp_path, change, **texts)


@pytest.fixture
def harmonised(project):
    return pd.read_stata(project.parent / "resources" / "surveys" / "xaa.dta")


def load_harmonised(table, folder):
    table.to_stata(folder / "s.dta", write_index=False)
    return load_survey("XAA", SurveySettings(file="s.dta"), folder / "s.dta", {})


def test_a_harmonised_file_needs_no_mapping(harmonised, tmp_path):
    survey = load_harmonised(harmonised.sample(frac=1, random_state=0), tmp_path)
    homes = survey.households
    by_person = Distribution(harmonised["welfare"], harmonised["weight"])
    by_household = Distribution(homes["welfare"], homes["weight"] * homes["size"])
    assert by_household.population == pytest.approx(by_person.population)
    assert by_household.gini() == pytest.approx(by_person.gini())
    assert (
        survey.persons["farm"][survey.persons["employed"]].sum()
        == (harmonised["industrycat10"] == 1).sum()
    )


def test_harmonised_wages_are_made_yearly(harmonised, tmp_path):
    table = harmonised.drop(columns="laborincome").assign(wage_nc=10.0, whours=20.0, wmonths=6.0)
    table["unitwage"] = np.resize([1, 2, 3, 4, 5, 6, 7, 8, 9], len(table))
    earnings = load_harmonised(table, tmp_path).persons["earnings"][:9]
    assert earnings.tolist() == [1300, 260, 130, 30, 60, 20, 10, 10, 5200]


def test_what_is_dropped_or_filled_is_counted(harmonised, tmp_path):
    harmonised.loc[harmonised["hhid"] <= 3, "welfare"] = np.nan
    harmonised.loc[harmonised["hhid"] == 4, "relationharm"] = 2
    survey = load_harmonised(harmonised, tmp_path)
    assert [note.message for note in survey.notes] == [
        "3 of 4,000 households are left out: 3 have no welfare.",
        "1 households have no head; the oldest is taken as head.",
    ]
    assert survey.persons["head"].sum() == len(survey.households) == 3997


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.drop(columns="welfare"), "no column 'welfare'"),
        (lambda t: t.drop(columns="weight"), "no column 'weight'"),
        (lambda t: t.assign(male=t["male"] + 1), "column 'male'.*found 2"),
        (lambda t: t.assign(educat7=9), "column 'educat7', row 1: 9 is not a code"),
        (lambda t: t.assign(countrycode="XAB"), "a survey of XAB"),
        (lambda t: t.assign(welfare=t["welfare"] * t["pid"]), "'welfare' is .* for another member"),
        (lambda t: t.assign(pid=1), "the key hhid, pid"),
    ],
)
def test_harmonised_faults_are_named(harmonised, tmp_path, change, message):
    with pytest.raises(InputError, match=f"s.dta.*{message}"):
        load_harmonised(change(harmonised), tmp_path)


@pytest.mark.parametrize(
    ("country", "periods", "households", "people", "mean", "gini", "theil"),
    [
        ("MEX", 4, 27_655, 114_559_931, 9022.20, 0.4834, 0.4576),
        ("CHL", 12, 25_793, 12_874_515, 40_984.67, 0.5539, 0.6472),
        ("VNM", 1, 5_999, 28_509, 3072.04, 0.3651, 0.2427),
    ],
)
def test_real_surveys_give_their_known_figures(
    real, country, periods, households, people, mean, gini, theil
):
    homes = real.survey(country).households
    measured = Distribution(homes["welfare"] / periods, homes["weight"] * homes["size"])
    assert (len(homes), measured.population) == (households, people)
    assert round(measured.mean, 2) == mean
    assert (round(measured.gini(), 4), round(measured.theil(), 4)) == (gini, theil)


@pytest.mark.parametrize(("country", "percent"), [("MEX", 13.51), ("VNM", 57.31)])
def test_real_farm_shares(real, country, percent):
    survey = real.survey(country)
    workers = survey.persons[survey.persons["employed"]]
    weights = survey.households["weight"][workers["household"]]
    assert round(100 * np.average(workers["farm"], weights=weights), 2) == percent


def test_chiles_poverty_and_farm_share(real):
    from tests.support import read_table

    rows = read_table(real.plan.surveys["CHL"].tables["people"], "latin1")
    members = rows[rows["corte"].notna()]
    assert round(100 * np.average(members["corte"] <= 2, weights=members["expr"]), 2) == 38.59

    def farm_share(table):
        workers = table[table["o21"] == 1]
        return np.average(workers["rama"] == 0, weights=workers["expr"])

    # The known 17.04 percent counts live-in servants, whom households leave out.
    assert round(100 * farm_share(rows), 2) == 17.04
    survey = real.survey("CHL")
    workers = survey.persons[survey.persons["employed"]]
    weights = survey.households["weight"][workers["household"]]
    assert np.average(workers["farm"], weights=weights) == pytest.approx(farm_share(members))


def test_welfare_by_the_day_runs_every_day_and_pay_only_on_working_days(tmp_path):
    def daily(mapping):
        mapping["period"] = "day"
        mapping["persons"]["wage"] = 1

    survey = load_mapped(tmp_path, daily)
    assert survey.households["welfare"].tolist() == [600 * 365, 300 * 365]
    assert survey.persons["wage"].max() == 260


def test_impossible_months_and_hours_stop_the_run_but_a_thirteenth_month_does_not(tmp_path):
    def paid(**terms):
        return load_mapped(tmp_path, lambda m: m["persons"].update(wage={"value": 10} | terms))

    assert paid(months=13).persons["wage"].max() == pytest.approx(130)
    with pytest.raises(InputError, match="persons.wage, row 1: .* 99 months.*'missing'"):
        paid(months=99)
    with pytest.raises(InputError, match="999 hours"):
        paid(hours=999, period="hour")


def test_sources_of_income_without_wages_are_named_as_unused(tmp_path):
    def only_transfers(mapping):
        mapping["persons"]["transfers"] = mapping["persons"].pop("wage")

    assert load_mapped(tmp_path, only_transfers).unused_sources == ["transfers"]
    assert load_mapped(tmp_path).unused_sources == []
