"""The sizes of past errors, and whether ranges of that size would have held."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtri
from tests.drivers.past import (
    RULE,
    STARTS,
    backtest,
    growth_errors,
    observed_growth,
    richest_quarter,
)

from opengidd.drivers.history import Convergence
from opengidd.drivers.imputed import impute, read_imputations
from opengidd.scoring.official import read_observed
from opengidd.uncertainty.errors import Errors, deviation, survey_errors


def test_growth_ranges_hold_over_20_years_with_errors_known_at_each_start(real, data):
    observed, rich = observed_growth(real, data), richest_quarter(real)
    known, inside = (observed, rich, real.economy.countries["region"], RULE), []
    assert growth_errors(*known, 2024) == pytest.approx(Errors().growth, rel=0.04)
    for start in STARTS:
        errors = 20 * backtest(observed, RULE, start, 20)
        size = growth_errors(*known, start).size(
            20, rich[start].reindex(errors.index, fill_value=False)
        )
        inside += list(errors.abs() < ndtri(0.9) * size)
    print(f"{np.mean(inside):.1%} of {len(inside)}")
    assert 0.72 <= np.mean(inside) <= 0.88


def test_the_other_defaults_are_what_the_surveys_give(real, data):
    surveys, usual = read_observed(data / "pip" / "surveys.dta"), Errors()
    rates, economy = {"consumption": 0.7, "income": 1}, replace(real.economy, limit_booms=True)
    found = survey_errors(surveys, economy, Convergence(), rates, 2025)
    print(found)
    for name in ("survey_gap", "inequality", "correlation"):
        assert getattr(found, name) == pytest.approx(getattr(usual, name), abs=0.006), name

    table = read_imputations(data / "pip" / "covariates.csv")
    latest = surveys.sort_values("year").groupby("country").last()
    for country, year in latest["year"].items():
        guess = impute(table, [country], int(year))[country].distribution
        latest.loc[country, ["mean", "gini"]] /= [guess.mean, guess.gini()]
    sizes = [deviation(np.log(latest[name])) for name in ("mean", "gini")]
    assert sizes == pytest.approx(usual.imputed, abs=0.006)
