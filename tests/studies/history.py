"""Estimate the baseline's parameters, by running the open world over history.

python -m tests.studies.history DATA [FIRST_YEAR LAST_YEAR]
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import logit
from tests.support import ROOT, open_world, project

from opengidd.accounts.energy import read_co2
from opengidd.cge import trends as baseline
from opengidd.cge.settings import CgeSettings
from opengidd.drivers.demography import WORKING_AGE
from opengidd.drivers.open_data import sector_table
from opengidd.drivers.published.gdld import read_gdld

YEARS = (2000, 2023)
"""From 2000, WDI has farming's share of GDP for nine economies in ten. The ILO's ends in 2023."""
ELASTICITIES = (1, 2)
NAMES = ("farm_productivity_growth", "speed", "farm_input_decline", "skill_bias", "drift")


def trends(shares, names):
    """Each country's trend in the log odds of two shares, in percent a year."""
    found = []
    for name in names:
        table = logit(shares[name].unstack().dropna())
        found.append(pd.Series(100 * np.polyfit(table.columns, table.T, 1)[0], table.index))
    return pd.concat(found, axis="columns", keys=["gdp", "employment"]).dropna()


def observed_trends(world):
    figures, years = world.economy.figures, world.paths.years
    figures = figures[figures["year"].isin(years)].set_index(["country", "year"])
    found = trends(figures, ["farm_share", "farm_employment_share"])
    return found[found.index.isin(world.accounts.data.regions)]


def observed_skill_slope(world, data):
    """Across countries, the elasticity of the skill premium to the supply of skills, in 2014."""
    table, borrowed = read_gdld(
        data / "labour/gdld_2014.gdx", world.economy.countries.reset_index(), sector_table()
    )
    pay = table.drop("Agriculture", level="sector").groupby("country").sum().drop(borrowed)
    pay = pay[pay.index.isin(world.demography.schooling)]
    premium = pay["skilled_pay"] / pay["skilled"] / pay["unskilled_pay"] * pay["unskilled"]
    people = world.demography
    skilled = [
        np.average(
            people.schooling[c].at(2014)[..., -1], weights=people.population(c, 2014) * WORKING_AGE
        )
        for c in pay.index
    ]
    fit, variance = np.polyfit(logit(skilled), np.log(premium), 1, cov=True)
    return fit[0], np.sqrt(variance[0, 0])


def modelled(world, model):
    """Return the model's trends, and its elasticity of the skill premium to supply."""
    settings = CgeSettings(model=model, solver={"tolerance": 1e-7})
    table = project(world.accounts.data, world.accounts.roles, world.paths, settings, "").regions
    premium = np.log(table["wage_nonfarm_skilled"] / table["wage_nonfarm_unskilled"]).to_numpy()
    supply = np.log(world.paths.skilled / world.paths.unskilled)
    premium, supply = (
        premium[-supply.shape[1] :] - premium[: supply.shape[1]],
        supply[-1] - supply[0],
    )
    shares = table.set_index(["region", "year"])
    slope = np.median(premium[supply > 0.1] / supply[supply > 0.1])
    return trends(shares, ["farm_gdp_share", "farm_employment_share"]), slope


def estimate(world, observed, skill, elasticity):
    """Fit the other parameters. The loss grows only linearly beyond a point a year, for wars."""

    def misses(x):
        model = {NAMES[0]: x[0] / 100, NAMES[2]: x[2], NAMES[3]: x[3]}
        model["migration"] = {"elasticity": elasticity, "speed": x[1] / 100, "drift": x[4] / 100}
        ours, slope = modelled(world, model)
        return np.append(ours.loc[observed.index] - observed, (slope - skill[0]) / skill[1])

    start, bounds = (
        [1.5, elasticity, 0.3, 1, 2.5 + elasticity],
        ([-5, 0, 0, 0, -9], [10, 50, 2, 2, 15]),
    )
    return least_squares(misses, start, bounds=bounds, loss="soft_l1", diff_step=0.01, ftol=1e-3)


def estimate_fuel_decline(world, data):
    """Find the slope on growth in countries' CO2, and the steady rate that gives the world's."""
    first, last = world.paths.years[0], world.paths.years[-1]
    then, now = (
        read_co2(data / "energy/co2_by_fuel.csv", year).sum(axis=1) for year in (first, last)
    )

    def misses(x):
        baseline.FUEL_WITH_GROWTH = x[1]
        settings = CgeSettings(model={"fuel_decline": x[0] / 100}, solver={"tolerance": 1e-7})
        table = project(
            world.accounts.data, world.accounts.roles, world.paths, settings, ""
        ).regions
        own = table[table["year"] == last].set_index("region").join(then.rename("then"))
        own = own[own["then"] > 0].assign(now=now)
        slope = np.polyfit(np.log(own["gdp_per_head"]), np.log(own["emissions"] / own["now"]), 1)[0]
        return np.log(own["emissions"].sum() / own["now"].sum()), slope

    return least_squares(misses, [1.5, 0.45], diff_step=0.01, xtol=1e-2).x


def main(data, first=YEARS[0], last=YEARS[1]):
    world = open_world(ROOT / "config" / "world.yaml", Path(data), int(first), int(last))
    print(
        "fuel_decline, in percent, and FUEL_WITH_GROWTH:", estimate_fuel_decline(world, Path(data))
    )
    observed, skill = observed_trends(world), observed_skill_slope(world, Path(data))
    print(f"{len(observed)} countries. Skill slope {skill[0]:.3f} ({skill[1]:.3f}).")
    print(f"At the defaults, the model's skill slope is {modelled(world, {})[1]:.3f}.")
    print("Median trends:", observed.median().round(2).to_dict())
    print("Mean size:", observed.abs().mean().round(2).to_dict())
    fits = {each: estimate(world, observed, skill, each) for each in ELASTICITIES}
    losses = {e: np.sqrt(1 + f.fun[:-1].reshape(-1, 2) ** 2).sum(1) for e, f in fits.items()}
    best = min(losses.values(), key=np.sum)
    for elasticity, fit in fits.items():
        worse = losses[elasticity] - best
        errors = np.sqrt(np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
        values = (f"{n} {x:.2f} ({e:.2f})" for n, x, e in zip(NAMES, fit.x, errors, strict=True))
        print(f"elasticity {elasticity}:", *values)
        print(f"  loss above the best {worse.sum():.1f} ({worse.std() * np.sqrt(len(worse)):.1f})")
        print("  mean errors", np.abs(fit.fun[:-1]).reshape(-1, 2).mean(0).round(2))


if __name__ == "__main__":
    main(*sys.argv[1:])
