"""The recursive-dynamic run: one equilibrium a year, linked by capital and migration."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from opengidd.accounts.database import INVESTMENT, PRIVATE, Database
from opengidd.accounts.energy import FUELS
from opengidd.accounts.roles import Roles
from opengidd.cge.damages import gdp_effect, with_damages
from opengidd.cge.detail import Detail
from opengidd.cge.equilibrium import State
from opengidd.cge.exogenous import Exogenous
from opengidd.cge.labour import Workforce, count_workers
from opengidd.cge.model import Model, calibrate, regions_among
from opengidd.cge.results import Recorder
from opengidd.cge.saving import as_reference
from opengidd.cge.settings import CgeSettings, Shock
from opengidd.cge.shocks import apply_shocks, food_prices, phase
from opengidd.cge.solver import Solver
from opengidd.climate.read import Climate
from opengidd.core.arrays import Floats, shares
from opengidd.core.notes import Note
from opengidd.demand.aidads import Aidads
from opengidd.demand.published import PUBLISHED
from opengidd.drivers.regions import RegionPaths
from opengidd.linkage.table import with_dearer_food

Progress = Callable[[int], None]
_WORTH_IT = 0.25
"""The log premium below which the drift from farming fades. It is our assumption."""


@dataclass(frozen=True)
class Baseline:
    """What scenarios keep from the baseline, for each year after the base."""

    givens: list[Exogenous]
    """Before shocks, with the trend productivity that met the GDP path."""
    unknowns: list[dict[str, Floats]]
    shocks: list[Shock]


@dataclass(frozen=True)
class Projection:
    regions: pd.DataFrame
    """Results by year and region; see docs/results.md."""
    baseline: Baseline
    notes: list[Note]
    details: dict[str, pd.DataFrame]
    """The tables by sector, buyer and partner."""


def project(
    data: Database,
    roles: Roles,
    paths: RegionPaths,
    settings: CgeSettings,
    name: str,
    shocks: Sequence[Shock] = (),
    baseline: Baseline | None = None,
    progress: Progress = lambda _: None,
    preferences: Aidads = PUBLISHED,
    climate: Climate | None = None,
    tax_replacement: bool | list[str] = False,
    observed_until: int | None = None,
    detail: Detail | None = None,
) -> Projection:
    """Solve every year.

    Without `baseline` this is the baseline: productivity is solved so that GDP meets its path.
    With it, productivity, tastes and the shares saved and lent are the baseline's, and GDP is free.
    Its own shocks and damages begin after `observed_until`, which is by default the base year.

    Damages that estimate the whole effect on GDP already include what capital does. So the baseline
    is solved again on the path that they leave, and any other shocks are laid on the result.
    """
    if climate and climate.damages:
        climate = climate._replace(damages=climate.damages.after(observed_until))
    if baseline and climate and climate.damages and climate.damages.whole_economy:
        common = baseline.shocks
        damaged = project(
            data,
            roles,
            paths,
            settings,
            name,
            common,
            None,
            progress,
            preferences,
            climate,
            detail=detail,
        )
        if not shocks:
            return damaged
        baseline, climate = damaged.baseline, None
    workforce, notes = count_workers(data, roles, paths)
    model = calibrate(data, roles, settings, workforce.premium, preferences, dynamic=True)
    if baseline is None:
        model = model.targeting_gdp()
    else:
        replaces = model.replaces_taxes | regions_among(data, tax_replacement, "tax_replacement")
        model = replace(model.with_given_resources(), replaces_taxes=replaces)
    solver = Solver(model, settings.solver)
    state = _base_year(solver)
    shocks = [*(baseline.shocks if baseline else ()), *shocks]
    observed = baseline.shocks if baseline else shocks
    in_force = {year: shocks if year > (observed_until or 0) else observed for year in paths.years}
    in_force[paths.years[0]] = []
    paths = replace(paths, gdp=paths.gdp.copy())
    kept = Baseline([], [], shocks)
    recorder = Recorder(model, workforce, paths, state, detail)
    capital = np.ones(len(data.regions))
    drift = np.zeros_like(state.unknowns)

    for t, year in enumerate(paths.years[1:], start=1):
        # `capital` leaves out shocks to the endowment, which are laid on it afresh each year.
        invested = state.demand.final[..., INVESTMENT].sum(1)
        invested /= np.exp(state.prices.investment.price)
        capital = capital + (invested - data.depreciation * capital) / data.capital_stock
        if baseline is None:
            shift: Floats = np.zeros((1, 1))
            if climate:
                change, shift = gdp_effect(
                    model, climate, recorder.so_far(climate.atmosphere.driver), state
                )
                paths.gdp[t] *= np.exp(change)
            given = _baseline_givens(model, paths, t, state, capital)
            given = replace(given, factor_productivity=given.factor_productivity + shift[:, None])
            anchor = state.unknowns
        else:
            given = baseline.givens[t - 1]
            anchor = model.pack(baseline.unknowns[t - 1])
        given = replace(
            given,
            endowment=workforce.growth[t] + np.log(capital)[:, None] * roles.of("capital"),
            farm_odds=_farm_odds(model, workforce, state),
        )
        now = in_force[year]
        shocked = apply_shocks(data, given, now, [phase(shock, year) for shock in now])
        if climate and baseline:
            shocked = with_damages(
                model, shocked, climate, recorder.so_far(climate.atmosphere.driver)
            )
        solution = solver.solve(shocked, state, f"Scenario {name}, year {year}", anchor + drift)
        unknowns = solution.state.unknowns
        if baseline is None:
            named, taxes = model.unpack(unknowns), solution.state.tax_share
            given = as_reference(
                given, solution.state.demand.funds, solution.state.demand.allocation
            )
            found = solution.state.factor_supply.response * roles.of("resources")[:, None]
            given = replace(given, trend=named["trend"][:, 0], tax_share=taxes, discovered=found)
            kept.givens.append(given)
            kept.unknowns.append(named)
        drift = unknowns - anchor
        state = solution.state
        recorder.record(t, solution)
        progress(year)
    regions = pd.concat(recorder.rows, ignore_index=True)
    dearer = [food_prices(data, now, year) for year, now in in_force.items()]
    regions = with_dearer_food(regions, np.concatenate(dearer))
    return Projection(regions, baseline or kept, notes, recorder.details())


def _base_year(solver: Solver) -> State:
    untargeted = replace(solver.model.targeting_gdp(), targets_gdp=False)
    base = Solver(untargeted, solver.settings).benchmark()
    given = as_reference(base.given, base.demand.funds, base.demand.allocation)
    return solver.benchmark(
        replace(given, last_spending=base.gdp.values, last_prices=base.gdp.prices)
    )


def _baseline_givens(
    model: Model, paths: RegionPaths, t: int, last: State, capital: Floats
) -> Exogenous:
    growth = paths.gdp[t] / paths.gdp[t - 1]
    people = paths.population[t] / paths.population[t - 1]
    population = np.log(paths.population[t] / paths.population[0])

    # With fixed subsistence terms every income elasticity would tend to one. So each year ELES is
    # refitted, at the spending that this year's growth implies: the base year's share of GDP,
    # divided by the database's income elasticities.
    household = model.household
    gdp = last.gdp.values.sum(1) * growth
    private = gdp * household.benchmark.private / household.benchmark_gdp
    budget_shares = shares(last.demand.final[..., PRIVATE], 1)
    richer = (growth / people)[:, None] ** household.income_elasticities(budget_shares)
    saved = np.log1p(-model.settings.fuel_decline)
    if model.energy:
        richer = richer * np.exp(saved * model.energy.accounts.of(*FUELS))
    subsistence, marginal = household.fit_eles(
        shares(budget_shares * richer, 1) * private[:, None],
        last.prices.private,
        population,
        model.settings.supernumerary_share,
    )

    on_farms = np.outer(model.follows_trend, model.roles.farm)
    faster = t * np.log1p(model.settings.farm_productivity_growth)
    # One year's investment rate seldom suits decades of given growth. Capital's efficiency makes
    # up the difference, which would otherwise all show in the wages of its complement, skill.
    utilisation, is_capital = np.log(paths.gdp[t] / capital), ~model.follows_trend[:, None]
    # Technology adapts to the supply of skills outside farming, which migration dilutes.
    skills = np.log(paths.skilled / paths.unskilled)
    dilution = -np.log1p(model.factors.farm_workers * np.expm1(last.factor_supply.farm_odds))
    abundance = skills[t] - skills[0] - dilution[:, model.factors.migrates.argmax()]
    return Exogenous(
        investment_share=last.given.investment_share,
        balance_share=last.given.balance_share,
        usual_exchange=last.demand.funds.world_prices - last.demand.funds.own_prices,
        subsistence=subsistence,
        marginal_share=marginal,
        population=population,
        factor_productivity=faster * on_farms + utilisation[:, None, None] * is_capital,
        skill_bias=model.settings.skill_bias * abundance,
        farm_inputs=-model.settings.farm_input_decline * (np.log(paths.gdp[t]) - population),
        fuel_use=np.full(1, t * saved),
        gdp_target=np.log(growth),
        last_spending=last.gdp.values,
        last_prices=last.gdp.prices,
    )


def _farm_odds(model: Model, workforce: Workforce, last: State) -> Floats:
    """Return this year's log odds of farm work, before the response to this year's premium.

    They fall by `elasticity` times the rise in the log premium, by `speed` times the log premium
    that remains, and by `drift` while other work pays clearly more. Where farms pay more in the
    base year, that gap is taken as lasting.
    """
    migration, supply = model.settings.migration, last.factor_supply
    if migration is None:
        return supply.farm_odds
    start = np.log(np.maximum(workforce.premium, 1))[:, None]
    pull = migration.speed * start + migration.drift * np.tanh((start + supply.premium) / _WORTH_IT)
    return supply.farm_odds + migration.elasticity * supply.premium - pull
