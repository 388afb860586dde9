import numpy as np
import pandas as pd
import pytest

from opengidd.core.errors import InputError
from opengidd.drivers.demography import AGES, build_demography, pipeline
from opengidd.drivers.tables import check_driver, read_driver


def test_cohorts_keep_their_attainment_and_later_ones_get_that_of_25_to_29():
    today = np.random.default_rng(0).dirichlet(np.ones(4), (2, AGES.size))
    later = pipeline(today, 10)

    def at(shares, age):
        return shares[:, age // 5]

    np.testing.assert_allclose(at(later, 35), at(today, 25))  # Bussolo's example
    np.testing.assert_allclose(at(later, 60), at(today, 50))
    np.testing.assert_allclose(at(later, 25), at(today, 25))
    np.testing.assert_allclose(at(later, 20), at(today, 20))
    np.testing.assert_allclose(
        at(pipeline(today, 2), 50), 0.6 * at(today, 50) + 0.4 * at(today, 45)
    )


def test_paths_do_not_run_past_their_data(generated):
    with pytest.raises(InputError, match="population.csv: no population for XAA in 2070"):
        generated.demography.population("XAA", 2070)
    with pytest.raises(InputError, match="gdp.csv: no GDP for XAA in 2070"):
        generated.economy.growth("XAA", 2020, [2030, 2070])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.drop(columns="age"), "no column 'age'"),
        (lambda t: t.assign(sex="M"), "column 'sex', row 0: found 'M'"),
        (lambda t: t.assign(population=-1), "column 'population'.*found '-1'"),
        (lambda t: pd.concat([t, t[:1]], ignore_index=True), "a second row for XAA, 2010"),
        (lambda t: t.drop(index=3), "no row for XAA, 2010, female, age 15"),
    ],
)
def test_a_bad_driver_is_named(project, change, message):
    folder = project.parent / "resources" / "drivers"
    table = change(pd.read_csv(folder / "population.csv"))
    education = read_driver("education", folder / "education.csv")
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        build_demography(check_driver("population", table, "mine.csv"), education, 2020)


def test_an_index_typed_by_hand_has_no_thousands(tmp_path):
    (tmp_path / "gdp.csv").write_text("country,year,gdp_per_head\nKEN,2020,1\nKEN,2030,1.200\n")
    assert list(read_driver("gdp", tmp_path / "gdp.csv").table["gdp_per_head"]) == [1, 1.2]
