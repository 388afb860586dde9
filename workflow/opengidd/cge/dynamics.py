"""The recursive-dynamic run: one equilibrium a year, linked by capital and migration."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from opengidd.accounts.database import INVESTMENT, Database
from opengidd.accounts.roles import Roles
from opengidd.cge.damages import gdp_effect, with_damages
from opengidd.cge.detail import Detail
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.government import with_usual_taxes
from opengidd.cge.labour import Workforce, count_workers
from opengidd.cge.model import Model, calibrate, regions_among
from opengidd.cge.results import Recorder
from opengidd.cge.saving import as_reference
from opengidd.cge.settings import CgeSettings
from opengidd.cge.shock_settings import Shock
from opengidd.cge.shocks import capital_left, food_prices, in_year
from opengidd.cge.short_run import Harvests, SlowWorkers
from opengidd.cge.solver import Solver
from opengidd.cge.state import State
from opengidd.cge.trends import baseline_givens, farm_odds
from opengidd.climate.read import Climate
from opengidd.core.arrays import Floats
from opengidd.core.notes import Note
from opengidd.demand.aidads import Aidads
from opengidd.demand.published import PUBLISHED
from opengidd.drivers.regions import RegionPaths
from opengidd.linkage.table import with_dearer_food

Progress = Callable[[int], None]
_RETURN_TO_SCHOOL = 0.09
"""The log gain in productivity from a year of it (Psacharopoulos and Patrinos 2018)."""


class BaselineYear(NamedTuple):
    given: Exogenous
    """Before shocks, with the trend productivity that met the GDP path."""
    unknowns: dict[str, Floats]
    farm_odds: Floats


@dataclass(frozen=True)
class Baseline:
    """What scenarios keep from the baseline."""

    years: list[BaselineYear]
    """Each year after the base."""
    shocks: list[Shock]
    paths: RegionPaths


@dataclass(frozen=True)
class Projection:
    regions: pd.DataFrame
    """Results by year and region; see docs/results.md."""
    baseline: Baseline
    """For a scenario, its baseline's with its own productivity."""
    notes: list[Note]
    details: dict[str, pd.DataFrame]
    """The tables by sector, buyer and partner."""


@dataclass(frozen=True)
class Study:
    """A model, and one scenario of it."""

    data: Database
    roles: Roles
    paths: RegionPaths
    settings: CgeSettings
    name: str
    shocks: Sequence[Shock] = ()
    baseline: Baseline | None = None
    progress: Progress = lambda _: None
    preferences: Aidads = PUBLISHED
    climate: Climate | None = None
    tax_replacement: bool | list[str] = False
    observed_until: int | None = None
    """Its own shocks and damages begin after this year; by default, after the base year."""
    detail: Detail = field(default_factory=Detail)
    revenue: str = "households"
    extra_growth: Floats | None = None
    """(year, r) The log of GDP over the baseline's, for the regions whose growth is given."""


def project(study: Study) -> Projection:
    """Solve every year.

    Without `baseline` this is the baseline: productivity is solved so that GDP meets its path.
    With it, productivity, tastes and the shares saved and lent are the baseline's, and GDP is free.
    """
    climate, baseline = study.climate, study.baseline
    if climate and climate.damages:
        climate = climate._replace(damages=climate.damages.after(study.observed_until))
        study = replace(study, climate=climate)
    if baseline and climate and climate.damages and climate.damages.whole_economy:
        return _on_damaged_baseline(study, baseline, climate)
    return _with_extra_growth(study)


def _on_damaged_baseline(study: Study, baseline: Baseline, climate: Climate) -> Projection:
    """Damages that estimate the whole effect on GDP already include what capital does. So the
    baseline is solved again on the path that they leave, and all else is laid on the result."""
    air, undamaged = climate.atmosphere, replace(study, climate=None)
    if air.path_emissions is not None and any(shock.price for shock in study.shocks):
        unpriced = replace(undamaged, shocks=[each for each in study.shocks if not each.price])
        own, usual = (
            air.emissions(air.output_in(_with_extra_growth(each).regions))
            for each in (undamaged, unpriced)
        )
        climate = climate._replace(atmosphere=replace(air, intensity=air.intensity * own / usual))
    damaged = _solve(
        replace(
            study,
            paths=baseline.paths,
            shocks=baseline.shocks,
            baseline=None,
            climate=climate,
            observed_until=None,
            extra_growth=None,
        )
    )
    same_people = all(
        np.array_equal(getattr(study.paths, name), getattr(baseline.paths, name))
        for name in ("population", "skilled", "unskilled", "school_years")
    )
    if same_people and not study.shocks and study.extra_growth is None:
        return damaged
    return _with_extra_growth(replace(undamaged, baseline=damaged.baseline))


def _with_extra_growth(study: Study) -> Projection:
    """Productivity meets the growth first, so that it does not undo whatever else happens."""
    if study.extra_growth is None or study.baseline is None:
        return _solve(study)
    alone = replace(study, shocks=(), climate=None, paths=study.baseline.paths)
    return _solve(replace(study, baseline=_solve(alone).baseline, extra_growth=None))


def _solve(study: Study) -> Projection:
    data, roles, baseline, climate = study.data, study.roles, study.baseline, study.climate
    paths = replace(study.paths, gdp=study.paths.gdp.copy())
    workforce, notes = count_workers(data, roles, paths)
    model = _model(study, workforce)
    solver = Solver(model, study.settings.solver)
    state = _base_year(solver)
    balance = state.given.balance_share
    shocks = [*(baseline.shocks if baseline else ()), *study.shocks]
    observed = baseline.shocks if baseline else shocks
    in_force = {
        year: shocks if year > (study.observed_until or 0) else observed for year in paths.years
    }
    in_force[paths.years[0]] = []
    kept = Baseline([], observed, (baseline or study).paths)
    recorder = Recorder(model, workforce, paths, state, study.detail)
    workers, harvests = SlowWorkers(model, workforce, state), Harvests(model)
    capital, drift = np.ones(len(data.regions)), np.zeros_like(state.unknowns)

    for t, year in enumerate(paths.years[1:], start=1):
        # `capital` leaves out shocks to the endowment, which are laid on it afresh each year.
        invested = state.demand.final[..., INVESTMENT].sum(1) / np.exp(
            state.prices.investment.price
        )
        capital = capital + (invested - data.depreciation * capital) / data.capital_stock
        capital *= capital_left(data, in_force[year], year)
        emitting = recorder.so_far(climate.atmosphere.driver if climate else "output")
        if baseline is None:
            shift: Floats = np.zeros((1, 1))
            if climate:
                change, shift = gdp_effect(model, climate, emitting, state)
                paths.gdp[t] *= np.exp(change)
            given = baseline_givens(model, paths, t, state, capital, balance)
            given = replace(given, factor_productivity=given.factor_productivity + shift[:, None])
            anchor, odds = state.unknowns, farm_odds(model, workforce, state.factor_supply)
        else:
            usual = baseline.years[t - 1]
            given = _scenario_givens(study, usual.given, t, state)
            anchor, odds = model.pack(usual.unknowns), workers.odds(usual.farm_odds)
        endowment = workforce.growth[t] + np.log(capital)[:, None] * roles.of("capital")
        given = replace(given, endowment=endowment, farm_odds=odds)
        shocked = harvests.with_relief(given, in_year(data, given, in_force[year], year), state)
        if climate and baseline:
            shocked = with_damages(model, shocked, climate, emitting)
        solution = solver.solve(
            shocked, state, f"Scenario {study.name}, year {year}", anchor + drift
        )
        state = solution.state
        drift = state.unknowns - anchor
        if baseline is None:
            kept.years.append(_as_baseline(model, given, state))
        else:
            workers.update(usual.farm_odds, state)
            own = replace(usual.given, trend=state.prices.trend)
            unknowns = usual.unknowns | model.unpack(state.unknowns)
            kept.years.append(BaselineYear(own, unknowns, usual.farm_odds))
        recorder.record(t, solution)
        study.progress(year)
    dearer = np.concatenate([food_prices(data, now, year) for year, now in in_force.items()])
    return Projection(with_dearer_food(recorder.table(), dearer), kept, notes, recorder.details())


def _model(study: Study, workforce: Workforce) -> Model:
    model = calibrate(
        study.data, study.roles, study.settings, workforce.premium, study.preferences, dynamic=True
    )
    if study.baseline is None:
        return model.targeting_gdp()
    model = model.for_scenario(
        study.revenue, regions_among(study.data, study.tax_replacement, "tax_replacement")
    )
    if study.extra_growth is None:
        return model
    return replace(model, targeted=np.ptp(study.extra_growth, 0) > 0)


def _base_year(solver: Solver) -> State:
    untargeted = replace(solver.model.targeting_gdp(), targeted=None)
    base = Solver(untargeted, solver.settings).benchmark()
    given = as_reference(base.given, base.demand.funds, base.demand.allocation)
    return solver.benchmark(
        replace(given, last_spending=base.gdp.values, last_prices=base.gdp.prices)
    )


def _scenario_givens(study: Study, usual: Exogenous, t: int, last: State) -> Exogenous:
    assert study.baseline is not None
    people, extra = study.paths.population, study.extra_growth
    # Technology adapts to more schooling as it does in the baseline.
    own, other = (
        each.skilled[t] / each.unskilled[t] for each in (study.paths, study.baseline.paths)
    )
    learnt = _RETURN_TO_SCHOOL * (study.paths.school_years - study.baseline.paths.school_years)[t]
    return replace(
        usual,
        factor_productivity=usual.factor_productivity
        + np.outer(learnt, study.roles.of("unskilled"))[..., None],
        population=np.log(people[t] / people[0]),
        skill_bias=usual.skill_bias + study.settings.model.skill_bias * np.log(own / other),
        gdp_target=usual.gdp_target + (0 if extra is None else extra[t] - extra[t - 1]),
        last_spending=last.gdp.values,
        last_prices=last.gdp.prices,
    )


def _as_baseline(model: Model, given: Exogenous, state: State) -> BaselineYear:
    """Return the givens under which a scenario without shocks repeats this year."""
    named, demand, supply = model.unpack(state.unknowns), state.demand, state.factor_supply
    credit = given.balance_share - state.given.balance_share  # which a scenario takes again itself
    given = as_reference(given, demand.funds, demand.allocation)
    given = replace(
        with_usual_taxes(given, demand.funds.gdp, demand.tax_base, state.border_taxes),
        balance_share=given.balance_share + credit,
        trend=state.prices.trend,
        tax_share=state.tax_share,
        discovered=supply.response * model.roles.of("resources")[:, None],
    )
    return BaselineYear(
        given, named | {"border_taxes": state.border_taxes[:, None]}, supply.farm_odds
    )
