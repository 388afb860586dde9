"""Compare the draws, which solve nothing, with full runs of the same futures.

python -m tests.studies.shortcut DATA
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.special import ndtri
from tests.support import ROOT, World, make_plan

from opengidd.cube.layout import Measuring
from opengidd.pipeline.stages.ranges import distributions
from opengidd.uncertainty.climate import climate_shocks, direct_effects
from opengidd.uncertainty.draws import Dice
from opengidd.uncertainty.errors import Errors

YEAR = 2050


class Bounds(Dice):
    """Two draws: the 5 and the 95 percent bounds."""

    def normals(self, name):
        return ndtri([0.05, 0.95])


def final(world, scenario):
    part, config = world.result(f"simulate_scenario/{scenario}").part, world.plan.config
    run = Measuring(config.years.reported, config.poverty_lines, 0.1, config.observed_until)
    return part.countries, distributions(part, -1, run)


def poor(now, means, ginis):
    """At the lowest line (country, draw)."""
    moved = (now.move(row, *each) for row, each in enumerate(zip(means, ginis, strict=True)))
    return now.people[:, None] * [now.headcount(row, each)[0] for row, each in enumerate(moved)]


def warming_scenarios(**climate):
    return {
        b: {"climate": {"warming": "ssp245", "bound": b, **climate}}
        for b in ("low", "mean", "high")
    }


def added_poor_at_the_bounds(world):
    """Return the world's at each bound of warming: from the draws, and from full runs."""
    (countries, now), (_, usual) = final(world, "mean"), final(world, "baseline")
    codes, warmed = list(countries.index), world.result("solve_scenario/mean").warmed
    (direct,) = direct_effects(*warmed, None, codes, [YEAR])
    gaps = np.log(now.means / usual.means), np.log(now.ginis / usual.ginis)
    drawn = poor(now, *climate_shocks(Bounds(0, 2), direct, now.people, gaps)["warming"]).sum(0)
    full = [
        now.people @ final(world, bound)[1].measures["headcount"][:, 0] for bound in ("low", "high")
    ]
    return np.array([drawn, full]) - usual.people @ usual.measures["headcount"][:, 0]


def growth_futures(config, data, folder, count=4):
    """Print each draw's errors, in points of the headcount."""
    plain = World(make_plan(config, data, overrides={"scenarios": {}}))
    economy, until = plain.economy, plain.plan.config.observed_until
    codes, years = sorted(plain.paths.members.index), np.arange(2017, YEAR + 1)
    regions = economy.countries.loc[codes, "region"].tolist()
    scores = Dice(0, count).correlated("growth", Errors().growth, codes, regions)
    scores = dict(zip(codes, np.column_stack([0 * scores[:, 0], scores]), strict=True))
    size = Errors().growth.size(years - until, False)
    for draw in range(count + 1):
        rows = [
            f"{c},{year},{level}"
            for c in codes
            for year, level in zip(
                years,
                economy.shared_growth(c, 2017, years) * np.exp(size * scores[c][draw]),
                strict=True,
            )
        ]
        (folder / f"{draw}.csv").write_text("\n".join(["country,year,gdp_per_head", *rows]))
    scenarios = {f"draw{n}": {"gdp": str(folder / f"{n}.csv")} for n in range(count + 1)}
    world = World(make_plan(config, data, overrides={"scenarios": scenarios}))
    countries, now = final(world, "draw0")
    rates = world.plan.config.microsimulation.pass_through
    none = np.zeros(count + 1)
    means = [
        getattr(rates, kind) * size[-1] * scores.get(code, none)
        for code, kind in countries["welfare_type"].items()
    ]
    drawn = 100 * poor(now, means, np.zeros_like(means)) / now.people[:, None]
    for n in range(1, count + 1):
        full = 100 * final(world, f"draw{n}")[1].measures["headcount"][:, 0]
        totals = [np.average(each, weights=now.people) for each in (drawn[:, n], full)]
        errors = np.abs(drawn[:, n] - full)
        print(f"growth, drawn and full: {np.round(totals, 2)}; by country, mean error", end=" ")
        print(f"{errors.mean():.2f} and largest {errors.max():.1f}", flush=True)


def main(data):
    config = ROOT / "config" / "world.yaml"
    with TemporaryDirectory() as folder:
        growth_futures(config, data, Path(folder))
    for family in ("roson_sartori", "kalkuhl_wenz", "burke"):
        changes = {"scenarios": warming_scenarios(damages=family)}
        found = added_poor_at_the_bounds(World(make_plan(config, data, overrides=changes)))
        print(family, "millions, drawn and full:", np.round(found / 1e6, 1).tolist(), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
