import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from opengidd.survey.harmonised import Survey
from opengidd.survey.incomes import SOURCES, factor_incomes
from opengidd.survey.matching import matched_means

NAN = np.nan


def survey_of(people, welfare_type="consumption", **households):
    """Each person is (household, status, farm, wage). All else is alike."""
    persons = pd.DataFrame(people, columns=["household", "status", "farm", "wage"])
    persons = persons.assign(
        head=~persons["household"].duplicated(), age=40, education=1,
        employed=True, farm_known=True, skilled=False,
    )  # fmt: skip
    size = persons.groupby("household").size()
    homes = pd.DataFrame({"weight": 1.0, "size": size, "welfare": 1.0, **households})
    return Survey("XAA", 2020, welfare_type, "test", homes, persons, [])


def test_hertels_table_7():
    table_5 = [
        (1, 20, 3, 2, 400), (1, 35, 4, 4, 500), (1, 44, 2, 1, 200), (1, 50, 5, 3, 700),
        (2, 17, 1, 1, 150), (2, 39, 3, 4, 395), (2, 60, 5, 2, 754), (3, 27, 5, 5, 370),
    ]  # fmt: skip
    table_6 = [(1, 35, 4, 4), (2, 50, 5, 3), (3, 40, 3, 4), (4, 50, 1, 5), (4, 55, 0, 6)]
    rows = pd.DataFrame(
        table_5 + [(*row, NAN) for row in table_6],
        columns=["region", "age", "education", "industry", "wage"],
    )
    donors = rows["wage"].notna().to_numpy()
    traits = rows[["industry", "education", "region", "age"]]
    imputed = matched_means(traits, rows["wage"].to_numpy(), np.ones(len(rows)), donors, ~donors)
    assert imputed[~donors].round(1).tolist() == [500, 700, 395, 370, 433.6]


def test_matches_are_weighted():
    donors = np.array([True, True, False])
    traits = pd.DataFrame({"industry": [1, 1, 1]})
    assert (
        matched_means(traits, np.array([10, 20, NAN]), np.array([3, 1, 9]), donors, ~donors)[2]
        == 12.5
    )


@pytest.mark.parametrize(
    ("farm_rent", "land", "capital"),
    [("split", 50 * 0.4, 50 * 0.6), ("capital", 30 * 0.4, 30 * 0.6 + 20)],
)
def test_ivanics_table_4_and_table_6(farm_rent, land, capital):
    survey = survey_of(
        [(0, "self_employed", True, NAN), (0, "self_employed", False, NAN),
         (1, "employee", True, 70), (1, "employee", False, 50)],
        farm_business=[100, 0], nonfarm_business=[50, 0], farm_rent=[20, 0],
    )  # fmt: skip
    sources = factor_incomes(survey, 0.4, farm_rent).sources.iloc[0]
    expected = {
        "farm_unskilled": 70,
        "nonfarm_unskilled": 50,
        "land": land,
        "farm_capital": capital,
    }
    assert sources.to_dict() == pytest.approx(dict.fromkeys(SOURCES, 0) | expected)


def test_a_person_in_two_businesses_is_split_by_their_sizes():
    people = [(0, "self_employed", True, NAN), (1, "employee", True, 75)]
    survey = survey_of(people, farm_business=[100, 0], nonfarm_business=[200, 0])
    sources = factor_incomes(survey, 0.4).sources.iloc[0]
    assert sources[["farm_unskilled", "nonfarm_unskilled"]].tolist() == pytest.approx([25, 50])


def test_labour_never_exceeds_the_business_and_a_loss_falls_on_capital():
    people = [
        (0, "self_employed", True, NAN),
        (0, "unpaid", True, NAN),
        (1, "self_employed", True, NAN),
        (2, "employee", True, 75),
    ]
    incomes = factor_incomes(survey_of(people, farm_business=[100, -30, 0]), 0.4)
    farm = incomes.sources[["farm_unskilled", "land", "farm_capital"]]
    np.testing.assert_allclose(farm[:2], [[100, 0, 0], [0, 0, -30]], atol=1e-12)
    assert incomes.labour.tolist() == pytest.approx([50, 50, 0, 75])


def test_missing_wages_and_business_incomes_are_imputed_once():
    people = [
        (0, "self_employed", True, NAN),
        (0, "self_employed", True, NAN),
        (1, "self_employed", True, NAN),
        (2, "employee", True, 75),
        (2, "employee", True, NAN),
    ]
    incomes = factor_incomes(survey_of(people, farm_business=[NAN, 400, NAN]), 0.4)
    assert incomes.sources.sum(axis="columns").tolist() == pytest.approx([400, 400, 150])
    assert len(incomes.notes) == 2


def test_a_missing_status_follows_the_source_of_income():
    people = [(0, None, True, NAN), (1, None, True, NAN), (2, None, True, NAN), (3, None, True, 75)]
    survey = survey_of(people, farm_business=[NAN, 100, NAN, NAN])
    survey.persons["farm_business"] = [60, NAN, NAN, NAN]
    incomes = factor_incomes(survey, 0.4)
    assert incomes.sources["farm_unskilled"].tolist() == [60, 75, 0, 0]
    assert incomes.sources["wage_unskilled"].tolist() == [0, 0, 75, 75]
    assert any("2 workers" in n.message and "self-employed" in n.message for n in incomes.notes)


amounts = st.one_of(st.just(NAN), st.floats(-500, 2000))
workers = st.tuples(
    st.sampled_from(["employee", "self_employed", "unpaid"]), st.booleans(), amounts
)


@given(st.lists(st.tuples(workers, workers, amounts, amounts, st.floats(-100, 3000)), max_size=6))
def test_the_ten_sources_add_up_whatever_is_missing(homes):
    homes = [(("employee", True, 90), ("employee", False, 99), 0, 0, 9000), *homes]
    people = [(h, s, farm, abs(wage)) for h, home in enumerate(homes) for s, farm, wage in home[:2]]
    farm, nonfarm, welfare = np.array([home[2:] for home in homes]).T
    survey = survey_of(
        people, "income", farm_business=farm, nonfarm_business=nonfarm, welfare=welfare
    )
    incomes = factor_incomes(survey, 0.4)
    np.testing.assert_allclose(incomes.sources.sum(axis="columns"), 2 * welfare, atol=1e-6)
    labour = incomes.sources.filter(like="skilled")
    assert (labour >= 0).all(axis=None)
    assert labour.sum(axis=None) == pytest.approx(incomes.labour.sum())


@pytest.mark.parametrize("country", ["MEX", "CHL"])
def test_real_sources_explain_all_income(real, country):
    homes, incomes = real.survey(country).households, real.incomes(country)
    np.testing.assert_allclose(
        incomes.sources.sum(axis="columns"), homes["welfare"] * homes["size"], atol=1e-4
    )
    assert not any("source" in note.message.lower() for note in incomes.notes)
    # Ivanic's Table 5, for other years: labour is 88% of factor income in Mexico, 61% in Chile.
    labour = incomes.totals.per_head[:, :2].sum() / incomes.totals.per_head.sum()
    assert labour == pytest.approx({"MEX": 0.88, "CHL": 0.61}[country], abs=0.15)
